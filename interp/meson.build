sources += files(
  'buffer.c', 'hermite.c', 'host.c', 'interpolator.c', 'linear.c', 'spline.c',
)
