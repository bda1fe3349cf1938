# Each example checks its own result. The plugin and `reaction_mpi` are run by tests/embedding.
threads = dependency('threads')
mpi = dependency('mpi', language: 'c', required: get_option('mpi'), include_type: 'system')
parallel_vector = cc.find_library('sundials_nvecparallel', required: get_option('mpi'))
has_mpi = mpi.found() and parallel_vector.found()

examples = {
  'minimal.c': [], 'splitting.c': [], 'custom_stepper.c': [], 'sweep.c': [], 'fit.c': [],
  'chemistry/flame.c': files('chemistry/ignition.json'),
}
if klu.found()
  examples += {'heat_fem.c': []}
endif
foreach source, arguments : examples
  test('example_' + fs.stem(source),
    executable(fs.stem(source), source, dependencies: [tactus_dep, math, threads]),
    args: arguments, env: {'OPENBLAS_NUM_THREADS': '1'}, timeout: 120)
endforeach

shared_module('logistic', 'plugin.c', name_prefix: '', include_directories: public_includes)
if has_mpi
  executable('reaction_mpi', 'reaction_mpi.c', dependencies: [tactus_dep, math, mpi, parallel_vector])
endif
