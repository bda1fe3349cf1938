if not cc.has_argument('-fsanitize=fuzzer-no-link')
  error('-Dfuzz=true needs clang with libFuzzer: CC=clang meson setup build-fuzz -Dfuzz=true')
endif

# The targets get a copy of the library that reports coverage; the rest of the build stays plain.
sanitizers = ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=undefined']
fuzz_arguments = library_arguments + sanitizers + ['-fsanitize=fuzzer-no-link']
instrumented = static_library('instrumented', sources, link_whole: tuned, c_args: fuzz_arguments,
  include_directories: private_includes, dependencies: dependencies)

foreach reader : ['checkpoint', 'deck', 'equations', 'mechanism', 'run_file']
  executable('fuzz_' + reader, 'fuzz_' + reader + '.c', link_with: instrumented, c_args: fuzz_arguments,
    link_args: sanitizers + ['-fsanitize=fuzzer'], include_directories: private_includes,
    dependencies: dependencies)
endforeach
