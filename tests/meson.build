cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  support = static_library('support',
    run_command('sh', '-c', 'find support -name "*.c" | sort', check: true).stdout().split(),
    dependencies: [internal_dependency, cmocka])
  test_environment = {
    'TACTUS_SOURCE': meson.project_source_root(),
    'TACTUS_COMMAND': meson.project_build_root() / 'tactus',
    'XDG_CACHE_HOME': meson.current_build_dir() / 'cache',
    'OPENBLAS_NUM_THREADS': '1',
    'OMP_WAIT_POLICY': 'passive',
  }
  wrapped = ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc']
  foreach file : run_command('sh', '-c', 'find lib params tableaus interp stepper integrator models cli -name "test_*.c" 2>/dev/null | sort', check: true).stdout().split()
    name = fs.parent(file).underscorify() + '_' + fs.stem(file).substring(5)
    test(name, executable(name, file, link_with: support, export_dynamic: true, link_args: name.endswith('_allocation') ? wrapped : [],
      dependencies: [internal_dependency, cmocka]),
      env: test_environment, depends: command, timeout: 120)
  endforeach
endif
foreach folder : ['bench', 'fuzz']
  if get_option(folder) and fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
if fs.exists('embedding/meson.build')
  subdir('embedding')
endif
