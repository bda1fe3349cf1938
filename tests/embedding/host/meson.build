# A host that has Tactus in subprojects/tactus.
project('host', 'c')
dependencies = [dependency('tactus', fallback: 'tactus'), dependency('threads'),
  meson.get_compiler('c').find_library('m')]
executable('threads', 'threads.c', dependencies: dependencies)
executable('sweep', 'sweep.c', dependencies: dependencies)
