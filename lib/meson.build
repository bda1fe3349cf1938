sources += files(
  'adapter.c', 'archive.c', 'arena.c', 'consistency.c', 'constraints.c', 'convergence.c',
  'differences.c', 'elimination.c', 'factorization.c', 'file.c', 'handle.c', 'handle_kernels.c',
  'high_index.c', 'klu.c', 'krylov.c', 'linear_solver.c', 'linearization.c', 'log.c',
  'matrix.c', 'model.c', 'newton.c', 'null_space.c', 'number.c', 'preconditioner.c', 'status.c',
  'system.c', 'threaded_kernels.c', 'tolerance.c', 'vector.c',
)

tuned_sources = files(
  'tuned/band.c', 'tuned/dense.c', 'tuned/kernels.c', 'tuned/short_kernels.c', 'tuned/sparse.c',
  'tuned/table.c',
)
