# By folder: each is the program FOLDER/test_NAME.c.
programs = {
  'lib': [
    'callbacks', 'consistency', 'factorization', 'kernels', 'number', 'vectors',
  ],
  'params': [
    'deck', 'edit', 'json', 'print', 'text', 'validate',
  ],
  'tableaus': [
    'glle', 'order', 'radau', 'rosenbrock', 'selection', 'stability',
  ],
  'interp': [
    'buffer', 'interpolators',
  ],
  'stepper': [
    'adams', 'additive_rk', 'bdf_control', 'eimex', 'glee', 'glle', 'implicit_rk', 'one_stage',
    'orders', 'problems', 'pseudo', 'ssp',
  ],
  'integrator': [
    'allocation', 'checkpoint', 'driving', 'events', 'extend', 'hard_cases', 'rythmos_accuracy',
    'rythmos_controls', 'rythmos_output', 'rythmos_requests', 'rythmos_schema', 'sensitivity',
    'sensitivity_api', 'sensitivity_events',
  ],
  'models': [
    'allocation', 'chemistry', 'compile', 'derivatives', 'form', 'language', 'plugin',
    'problems', 'pulses', 'reactor',
  ],
  'cli': [
    'arguments', 'checkpoints', 'output', 'plots', 'safety', 'studies',
  ],
  'docs': [
    'manual',
  ],
}

cmocka = dependency('cmocka', required: get_option('tests'))
if cmocka.found()
  support = static_library('support',
    'support/check.c', 'support/command.c', 'support/methods.c', 'support/problems.c',
    'support/run.c', 'support/tracking.c',
    dependencies: [internal_dependency, cmocka])
  test_environment = {
    'TACTUS_SOURCE': meson.project_source_root(),
    'TACTUS_COMMAND': meson.project_build_root() / 'tactus',
    'XDG_CACHE_HOME': meson.current_build_dir() / 'cache',
    'OPENBLAS_NUM_THREADS': '1',
    'OMP_WAIT_POLICY': 'passive',
  }
  wrapped = ['-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc']
  foreach folder, names : programs
    foreach name : names
      program = executable(folder + '_' + name, folder / 'test_' + name + '.c',
        link_with: support, link_args: name == 'allocation' ? wrapped : [], export_dynamic: true,
        dependencies: [internal_dependency, cmocka])
      test(folder + '_' + name, program, env: test_environment, depends: command, timeout: 120)
    endforeach
  endforeach
  test('layers', find_program('docs/layers'))
  subdir('embedding')
endif

foreach folder : ['bench', 'fuzz']
  if get_option(folder)
    subdir(folder)
  endif
endforeach
