sources += files(
  'adams.c', 'additive_rk.c', 'alpha.c', 'auto.c', 'backward_euler.c', 'bdf.c', 'chebyshev.c',
  'dense.c', 'eimex.c', 'explicit_rk.c', 'extrapolation.c', 'glee.c', 'glle.c', 'host.c',
  'implicit_rk.c', 'nordsieck.c', 'one_stage.c', 'pseudo.c', 'radau.c', 'registry.c',
  'rosenbrock.c', 'spectrum.c', 'ssp.c', 'taylor.c', 'theta.c',
  'control/adaptive.c', 'control/basic.c', 'control/bdf.c', 'control/bdf_parameters.c',
  'control/bdf_ramping.c', 'control/extrapolation.c', 'control/first_order.c',
  'control/fixed.c', 'control/glee.c', 'control/glle.c', 'control/host.c',
  'control/multistep.c', 'control/pi.c', 'control/predictive.c', 'control/proposal.c',
  'control/pseudo.c', 'control/simple.c',
  'stages/coupled.c', 'stages/diagonal.c', 'stages/exact_newton.c', 'stages/stage_matrix.c',
  'stages/staged.c', 'stages/stages.c', 'stages/substeps.c',
)
