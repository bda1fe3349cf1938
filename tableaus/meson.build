sources += files(
  'additive.c', 'butcher.c', 'custom.c', 'explicit_classic.c', 'explicit_pairs.c',
  'explicit_verner.c', 'glee.c', 'glle.c', 'glle_constants.c', 'implicit.c', 'order.c',
  'radau.c', 'radau_forms.c', 'rosenbrock.c', 'selection.c', 'stability.c', 'trees.c',
)
