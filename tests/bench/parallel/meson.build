if has_mpi and openmp.found()
  executable('ring', 'ring.c',
    dependencies: [bench_base, tactus_dependency, mpi, parallel_vector])
endif
