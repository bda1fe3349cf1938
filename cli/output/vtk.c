/* A VTK series, for ParaView and VisIt: NAME.pvd lists the times, and row k is the image
 * NAME_00000k.vti beside it, with each field as raw doubles. */
#include <inttypes.h>
#include <stdio.h>

#include "cli/output/escape.h"
#include "cli/output/format.h"
#include "cli/paths.h"
#include "cli/report.h"

static tactus_status check(const Results *results, tactus_error *error) {
    if (!tactus_model_grid(results->model))
        return REFUSE(error, "a VTK series needs a model on a grid, and this one has none; write "
                             "csv, json or npy");
    if (results->states)
        return REFUSE(error, "a VTK series holds whole fields; leave out Output/States");
    if (!results->sink->path)
        return REFUSE(error, "a VTK series is several files; give --output FILE.pvd");
    return TACTUS_OK;
}

static void begin(const Results *results) {
    sink_text(results->sink, "<?xml version=\"1.0\"?>\n"
                             "<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n");
}

static void write_triple(Sink *sink, const char *attribute, const double values[3]) {
    sink_print(sink, " %s=\"", attribute);
    for (int i = 0; i < 3; i++) {
        sink_number(sink, values[i]);
        sink_character(sink, i < 2 ? ' ' : '"');
    }
}

static void write_geometry(Sink *sink, const tactus_grid *grid) {
    char extent[64];
    snprintf(extent, sizeof extent, "0 %d 0 %d 0 %d", grid->points[0] - 1, grid->points[1] - 1,
             grid->points[2] - 1);
    double spacing[3]; /* readers want one even along an axis with a single point */
    for (int i = 0; i < 3; i++)
        spacing[i] = grid->spacing[i] != 0 ? grid->spacing[i] : 1;
    sink_print(sink, "<ImageData WholeExtent=\"%s\"", extent);
    write_triple(sink, "Origin", grid->origin);
    write_triple(sink, "Spacing", spacing);
    sink_print(sink, ">\n<Piece Extent=\"%s\">\n", extent);
}

/* The arrays are the fields, and then their derivatives by each parameter in turn. */
static void write_array_name(const Results *results, Sink *sink, int array) {
    const tactus_grid *grid = tactus_model_grid(results->model);
    const int parameter = array / grid->field_count - 1;
    sink_text(sink, parameter < 0 ? "" : "d");
    sink_xml_text(sink, grid->fields[array % grid->field_count]);
    if (parameter < 0)
        return;
    sink_text(sink, "/d");
    sink_xml_text(sink, tactus_integrator_sensitivity_name(results->integrator, parameter));
}

static void write_image(const Results *results, Sink *sink, const double *values) {
    const tactus_grid *grid = tactus_model_grid(results->model);
    const int fields = grid->field_count, arrays = fields * (1 + results->parameter_count);
    const uint64_t size = sizeof(double) * (results->column_count / fields);
    sink_print(sink,
               "<?xml version=\"1.0\"?>\n<VTKFile type=\"ImageData\" version=\"1.0\" "
               "byte_order=\"%sEndian\" header_type=\"UInt64\">\n",
               BIG_ENDIAN_HOST ? "Big" : "Little");
    write_geometry(sink, grid);
    sink_text(sink, "<PointData>\n");
    for (int array = 0; array < arrays; array++) {
        sink_text(sink, "<DataArray type=\"Float64\" Name=\"");
        write_array_name(results, sink, array);
        sink_print(sink, "\" format=\"appended\" offset=\"%" PRIu64 "\"/>\n",
                   array * (size + sizeof size));
    }
    sink_text(sink, "</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_");
    for (int array = 0; array < arrays; array++) {
        const double *part = values + (size_t)(array / fields) * results->column_count;
        sink_bytes(sink, &size, sizeof size);
        for (int i = array % fields; i < results->column_count; i += fields)
            sink_bytes(sink, &part[i], sizeof(double));
    }
    sink_text(sink, "\n</AppendedData>\n</VTKFile>\n");
}

static tactus_status row(const Results *results, double t, const double *values,
                         tactus_error *error) {
    const char *series = results->sink->path;
    char path[PATH_MAX], stem[NAME_MAX];
    snprintf(path, sizeof path, "%.*s%s_%06" PRId64 ".vti", (int)(path_last_part(series) - series),
             series, path_stem(series, stem), results->row_count);
    Sink image = {.path = path};
    write_image(results, &image, values);
    TRY(sink_close(&image, error));
    sink_text(results->sink, "<DataSet timestep=\"");
    sink_number(results->sink, t);
    sink_text(results->sink, "\" file=\"");
    sink_xml_text(results->sink, path_last_part(path));
    sink_text(results->sink, "\"/>\n");
    return TACTUS_OK;
}

static tactus_status finish(const Results *results, tactus_error *error) {
    (void)error;
    sink_text(results->sink, "</Collection>\n</VTKFile>\n");
    return TACTUS_OK;
}

const OutputFormat vtk_output = {
    .name = "pvd", .check = check, .begin = begin, .row = row, .finish = finish};
