# These need an ordinary build: a stranger's program cannot link a sanitized library.
common = {'suite': 'embedding', 'timeout': 600,
  'env': {'OPENBLAS_NUM_THREADS': '1', 'CMOCKA_TEST_ABORT': '1'}}
mpirun = find_program('mpirun', required: get_option('mpi'))
features = (klu.found() ? ['klu'] : []) + (has_mpi and mpirun.found() ? ['mpi'] : [])

test('subproject', find_program('subproject'), args: meson.project_build_root(), priority: 2,
  kwargs: common)
test('installed', find_program('installed'), args: [meson.project_build_root(), features],
  depends: [shared, static, command], priority: 1, kwargs: common)

if cmocka.found()
  host_libraries = []
  foreach name : ['nvecmanyvector', 'sunlinsolband', 'sunlinsoldense', 'sunmatrixband',
                  'sunmatrixdense', 'sunmatrixsparse']
    host_libraries += cc.find_library('sundials_' + name)
  endforeach
  host_klu = cc.find_library('sundials_sunlinsolklu', required: false)
  # SUNDIALS includes <klu.h>, which lies in a folder of its own.
  klu_arguments = ['-isystem', '/usr/include/suitesparse']
  has_host_klu = host_klu.found() and cc.has_header('klu.h', args: klu_arguments)
  test('host_solvers', executable('host_solvers', 'test_host_solvers.c', link_with: support,
      c_args: klu_arguments + '-DHAVE_SUNLINSOL_KLU=@0@'.format(has_host_klu.to_int()),
      dependencies: [internal_dependency, cmocka, host_libraries, host_klu]),
    kwargs: common)
  test('ranks', executable('ranks', 'test_ranks.c', link_with: support,
      dependencies: [internal_dependency, cmocka]),
    kwargs: common)
  if 'mpi' in features
    test('mpi', find_program('on_ranks'), kwargs: common,
      args: ['2', executable('mpi', 'test_mpi.c', link_with: support,
        dependencies: [internal_dependency, cmocka, mpi, parallel_vector])])
  endif
endif
