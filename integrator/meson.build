sources += files(
  'attempts.c', 'builder.c', 'catalogue.c', 'checkpoint.c', 'departure.c', 'edits.c',
  'events.c', 'failure.c', 'host_integration_control.c', 'memory.c', 'methods.c', 'nodes.c',
  'nonnegative.c', 'observers.c', 'output.c', 'queries.c', 'ramping_integration_control.c',
  'requests.c', 'restart.c', 'roots.c', 'run.c', 'sampling.c', 'simple_integration_control.c',
  'states.c', 'tree.c', 'weights.c',
  'sensitivity/adjoint.c', 'sensitivity/backward.c', 'sensitivity/derivatives.c',
  'sensitivity/forward.c', 'sensitivity/jumps.c', 'sensitivity/objective.c',
  'sensitivity/options.c', 'sensitivity/probe.c', 'sensitivity/quadrature.c',
  'sensitivity/refusals.c', 'sensitivity/replay.c', 'sensitivity/sensitivity.c',
  'sensitivity/trajectory.c', 'sensitivity/transposed.c',
)
