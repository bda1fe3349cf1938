project('tactus', 'c', version: '0.1.0', license: 'BSD-3-Clause', meson_version: '>=1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=3'])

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
] + cc.get_supported_arguments('-fcx-limited-range')

public_includes = include_directories('include')
private_includes = include_directories('.', 'include')

sources = files(run_command('sh', '-c', 'find lib params tableaus interp stepper integrator models -name "*.c" ! -path "lib/tuned/*" | sort', check: true).stdout().split())
tuned_sources = files(run_command('sh', '-c', 'find lib -path "lib/tuned/*.c" | sort', check: true).stdout().split())

# The inner loops are compiled once for each instruction set; the choice is made at run time.
instruction_sets = {'portable': []}
if has_avx2
  instruction_sets += {'avx2': ['-mavx2', '-mfma', '-ffp-contract=fast']}
endif
tuned = []
foreach name, flags : tuned_sources.length() > 0 ? instruction_sets : {}
  tuned += static_library('tuned_' + name, tuned_sources, include_directories: private_includes,
    c_args: library_arguments + flags + cc.get_supported_arguments('-fno-tree-slp-vectorize', '-fno-trapping-math') + ['-DINSTRUCTION_SET=' + name],
    dependencies: dependencies, gnu_symbol_visibility: 'hidden')
endforeach

internal = static_library('tactus_internal', sources, link_whole: tuned, c_args: library_arguments,
  include_directories: private_includes, dependencies: dependencies, gnu_symbol_visibility: 'hidden')
internal_dependency = declare_dependency(link_with: internal, compile_args: library_arguments,
  include_directories: private_includes, dependencies: dependencies)
tactus_dependency = declare_dependency(link_with: internal, include_directories: public_includes,
  dependencies: dependencies)

subdir('cli')
executable('tactus', command_sources, link_whole: internal, dependencies: tactus_dependency,
  gnu_symbol_visibility: 'hidden', export_dynamic: true, install: true)

foreach folder : ['examples', 'tests']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach
