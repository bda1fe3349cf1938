project('tactus', 'c', version: '0.1.0', license: 'BSD-3-Clause', meson_version: '>=1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3', 'pkgconfig.relocatable=true'])

cc = meson.get_compiler('c')
fs = import('fs')
add_project_arguments('-D_GNU_SOURCE', cc.get_supported_arguments(
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wformat=2', '-Wundef',
  '-Wconversion', '-Wno-sign-conversion', '-Wwrite-strings', '-fno-math-errno'), language: 'c')

math = cc.find_library('m', required: false)
cjson = dependency('libcjson')
sundials = [cc.find_library('sundials_core', required: false)]
foreach name : ['nvecserial', 'sunlinsolspgmr', 'sunlinsolspfgmr', 'sunlinsolspbcgs', 'sunlinsolsptfqmr']
  sundials += cc.find_library('sundials_' + name)
endforeach
klu = cc.find_library('klu', has_headers: 'suitesparse/klu.h', required: get_option('klu'))
expat = dependency('expat', required: get_option('expat'))
openmp = dependency('openmp', required: get_option('openmp'))
dependencies = [math, cjson, sundials, klu, expat, openmp, dependency('lapacke'), dependency('dl')]

has_avx2 = host_machine.cpu_family() == 'x86_64'
library_arguments = [
  '-DTACTUS_VERSION="@0@"'.format(meson.project_version()),
  '-DHAVE_KLU=@0@'.format(klu.found().to_int()),
  '-DHAVE_EXPAT=@0@'.format(expat.found().to_int()),
  '-DHAVE_AVX2=@0@'.format(has_avx2.to_int()),
]

public_includes = include_directories('include')
private_includes = include_directories('.', 'include')

sources = []
foreach layer : ['lib', 'params', 'tableaus', 'interp', 'stepper', 'integrator', 'models']
  subdir(layer)
endforeach

# The inner loops are compiled once for each instruction set; the choice is made at run time.
instruction_sets = {'portable': []}
if has_avx2
  instruction_sets += {'avx2': ['-mavx2', '-mfma', '-ffp-contract=fast']}
endif
# Packing scalars that were just stored one by one would stall, and comparisons need not trap.
tuned_arguments = cc.get_supported_arguments('-fno-tree-slp-vectorize', '-fno-trapping-math')
tuned = []
foreach name, flags : instruction_sets
  tuned += static_library('tuned_' + name, tuned_sources, include_directories: private_includes,
    c_args: library_arguments + tuned_arguments + flags + ['-DINSTRUCTION_SET=' + name],
    dependencies: dependencies, gnu_symbol_visibility: 'hidden')
endforeach

internal = static_library('tactus_internal', sources, link_whole: tuned, c_args: library_arguments,
  include_directories: private_includes, dependencies: dependencies, gnu_symbol_visibility: 'hidden')
internal_dependency = declare_dependency(link_with: internal, compile_args: library_arguments,
  include_directories: private_includes, dependencies: dependencies)

# Both installed libraries show the public names alone. For the static one, the objects are linked
# into one, in which the others become local.
joined = custom_target('joined', input: internal, output: 'joined.o',
  command: [cc.cmd_array(), '-r', '-nostdlib', '-o', '@OUTPUT@',
    '-Wl,--whole-archive', '@INPUT@', '-Wl,--no-whole-archive'])
localized = custom_target('localized', input: joined, output: 'tactus.o',
  command: [find_program('objcopy'), '--wildcard', '--keep-global-symbol=tactus_*', '@INPUT@', '@OUTPUT@'])
major_version = meson.project_version().split('.')[0]
static = static_library('tactus', localized, dependencies: dependencies, install: true)
shared = shared_library('tactus', link_whole: internal, dependencies: dependencies,
  version: meson.project_version(), soversion: major_version, install: true)
install_subdir('include/tactus', install_dir: get_option('includedir'))

pkgconfig = import('pkgconfig')
pkgconfig.generate(shared, description: 'Time integration of ODEs and DAEs',
  libraries_private: dependencies)
up = ''
foreach folder : get_option('libdir').split('/')
  up += '/..'
endforeach
configure_file(input: 'TactusConfig.cmake.in', output: 'TactusConfig.cmake',
  configuration: {'UP': up, 'INCLUDEDIR': get_option('includedir')},
  install_dir: get_option('libdir') / 'cmake/Tactus')
configure_file(input: 'TactusConfigVersion.cmake.in', output: 'TactusConfigVersion.cmake',
  configuration: {'VERSION': meson.project_version(), 'MAJOR': major_version},
  install_dir: get_option('libdir') / 'cmake/Tactus')

tactus_dep = declare_dependency(link_with: shared, include_directories: public_includes)
meson.override_dependency('tactus', tactus_dep)
tactus_dependency = declare_dependency(link_with: internal, include_directories: public_includes,
  dependencies: dependencies)

# The command holds the whole library, and offers it to plugins.
subdir('cli')
command = executable('tactus', command_sources, link_whole: internal,
  include_directories: public_includes, dependencies: dependencies,
  gnu_symbol_visibility: 'hidden', export_dynamic: true, install: true)

if not meson.is_subproject()
  subdir('examples')
  subdir('tests')
endif
