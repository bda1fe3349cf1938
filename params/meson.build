sources += files(
  'address.c', 'deck.c', 'deck_flat.c', 'deck_read.c', 'decode.c', 'edit.c', 'host_kind.c',
  'host_part.c', 'json.c', 'json_read.c', 'json_schema.c', 'print.c', 'reference.c', 'schema.c',
  'section.c', 'settings.c', 'suggest.c', 'text.c', 'validate.c', 'value.c',
)
