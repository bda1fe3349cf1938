sensitivity_peers = shared_library('bench_sensitivity_peers', 'cvodes.c', 'idas.c', 'peer.c',
  'studies.c', link_args: '-Wl,--exclude-libs,ALL',
  dependencies: [bench_base, peer_sundials['cvodes'], peer_sundials['idas']])

executable('gradients', 'gradients.c', 'tactus.c', link_with: sensitivity_peers,
  dependencies: [bench_base, tactus_dependency])
