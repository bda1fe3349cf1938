# Programs in subfolders can use `bench_dependency` (problems, timing, sweeps and all solvers), and
# build on `peer_sundials` as `bench_sundials` does.
gsl = dependency('gsl', required: false)
petsc = dependency('petsc', required: false, include_type: 'system')
petsc_mpi = dependency('mpi', language: 'c', required: false, include_type: 'system')
has_petsc = petsc.found() and petsc_mpi.found()
sundials_prefix = get_option('sundials_prefix')

bench_arguments = cc.get_supported_arguments('-O3', '-march=native', '-ffp-contract=fast',
  '-fno-signed-zeros', '-Wno-unused-parameter') + [
  '-DSOURCE_FOLDER="@0@"'.format(meson.project_source_root()),
  '-DSUNDIALS_OPTIMISED=@0@'.format((sundials_prefix != '').to_int()),
  '-DHAVE_GSL=@0@'.format(gsl.found().to_int()),
  '-DHAVE_PETSC=@0@'.format(has_petsc.to_int()),
]

bench_base = declare_dependency(compile_args: bench_arguments, include_directories: private_includes,
  dependencies: math,
  link_with: shared_library('bench_base', '../support/problems.c', 'case.c', 'common.c', 'layout.c',
    'runner.c', 'sweep.c', 'problems/large.c', 'problems/nonstiff.c', 'problems/stiff.c',
    'problems/unseen_nonstiff.c', 'problems/unseen_stiff.c',
    c_args: bench_arguments, include_directories: private_includes, dependencies: math))

# Each integrator's library holds the vectors, the matrices and the other linear solvers too.
peer_sundials = {}
foreach name : ['cvode', 'cvodes', 'ida', 'idas', 'arkode', 'sunlinsolklu']
  peer_sundials += {name: sundials_prefix == '' ? cc.find_library('sundials_' + name) :
    declare_dependency(link_args: sundials_prefix / 'lib' / 'libsundials_' + name + '.a',
      compile_args: ['-isystem', sundials_prefix / 'include'])}
endforeach
peer_sundials += {'klu': declare_dependency(
  dependencies: [peer_sundials['sunlinsolklu'], cc.find_library('klu')],
  compile_args: ['-isystem', '/usr/include/suitesparse'])}

# This library hides its static SUNDIALS, so that Tactus runs on the system's, as it does for users.
bench_sundials = shared_library('bench_sundials', 'solvers/arkode.c', 'solvers/cvode.c',
  'solvers/ida.c', 'solvers/sundials.c', link_args: '-Wl,--exclude-libs,ALL',
  dependencies: [bench_base, peer_sundials['cvode'], peer_sundials['ida'], peer_sundials['arkode'],
    peer_sundials['klu']])

solver_sources = ['solvers/peers.c', 'solvers/tactus.c']
solver_dependencies = [bench_base, tactus_dependency]
if gsl.found()
  solver_sources += 'solvers/gsl.c'
  # On small matrices GSL is up to 1.5 times as fast on its own CBLAS as on the OpenBLAS that LAPACK
  # brings in, so that one must be loaded first.
  solver_dependencies += [gsl,
    declare_dependency(link_args: '-Wl,--push-state,--no-as-needed,-lgslcblas,--pop-state')]
endif
if has_petsc
  solver_sources += 'solvers/petsc.c'
  solver_dependencies += [petsc, petsc_mpi]
endif
bench_dependency = declare_dependency(dependencies: solver_dependencies,
  link_with: [static_library('bench_solvers', solver_sources, dependencies: solver_dependencies),
    bench_sundials])

executable('speed', 'speed.c', 'contest.c', 'record.c', 'table.c', dependencies: bench_dependency)
executable('bandwidth', 'bandwidth.c', dependencies: bench_dependency)

foreach folder : ['sensitivity', 'parallel']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
