#include "params/suggest.h"
#include "tests/params/example.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static void assert_decodes(const char *bytes, size_t size, const char *expected) {
    tactus_error error;
    char *text;
    assert_ok(text_decode(bytes, size, &text, &error));
    assert_string_equal(text, expected);
    free(text);
}

TEST(every_encoding_gives_utf8) {
    assert_decodes(BYTES(""), "");
    assert_decodes(BYTES("aθ\r\nb\rc\n\n"), "aθ\nb\nc\n\n");
    assert_decodes(BYTES("\xEF\xBB\xBFxθ"), "xθ");
    assert_decodes(BYTES("\xFF\xFEx\0\xB8\x03\r\0\n\0\x35\xD8\x65\xDC"), "xθ\n𝑥");
    assert_decodes(BYTES("\xFE\xFF\0x\x03\xB8\xD8\x35\xDC\x65"), "xθ𝑥");
    assert_decodes(BYTES("x\0\xB8\x03"), "xθ");
    assert_decodes(BYTES("\0x\x03\xB8"), "xθ");
    assert_decodes(BYTES("\xB5 \x80 \x93x\x94 \x96 \xE9"), "µ € “x” – é");
    assert_decodes(BYTES("θ \xB0"), "θ °");
}

TEST(what_is_no_text_is_refused_with_its_place) {
    tactus_error error;
    char *text;
    assert_fails(text_decode(BYTES("ab\nθθ\0"), &text, &error), TACTUS_BAD_INPUT,
                 "line 2, column 3");
    assert_fails(text_decode(BYTES("\xEF\xBB\xBFx\xE9"), &text, &error), TACTUS_BAD_INPUT,
                 "column 2");
    assert_fails(text_decode(BYTES("x\x81"), &text, &error), TACTUS_BAD_INPUT, "UTF-8");
    assert_fails(text_decode(BYTES("\xFF\xFEx\0y"), &text, &error), TACTUS_BAD_INPUT, "column 2");
    assert_fails(text_decode(BYTES("\xFF\xFE\x35\xD8x\0"), &text, &error), TACTUS_BAD_INPUT,
                 "column 1");
    assert_null(text);
}

TEST(utf8_reads_back_and_refuses_long_forms) {
    Text text = {0};
    uint32_t read;
    for (uint32_t character = 1; character <= 0x10FFFF; character += 1 + character / 4096) {
        text.length = 0;
        text_append_character(&text, character);
        const int length = utf8_read(text.bytes, &read);
        assert_int_equal(length, utf16_is_surrogate(character) ? 0 : text.length);
        assert_true(length == 0 || read == character);
    }
    text_release(&text);
    assert_int_equal(utf8_read("\xC0\xAF", &read), 0);
    assert_int_equal(utf8_read("\xF4\x90\x80\x80", &read), 0);
    assert_int_equal(utf8_fit("aθb", 2), 1);
}

TEST(a_buffer_grows_for_any_length) {
    Text text = {0};
    size_t length = 0;
    for (int width = 1; width < 300; length += (size_t)width++)
        text_append(&text, "%*d", width, width % 10);
    assert_int_equal(text.length, length);
    assert_int_equal(strlen(text.bytes), length);
    assert_memory_equal(text.bytes, "1 2  3   4", 10);
    text_release(&text);
}

TEST(files_have_a_limit_and_a_reason) {
    tactus_error error;
    char path[] = SCRATCH_PATH, *text;
    write_scratch(path, "12345");
    assert_fails(text_read_file(path, 4, &text, &error), TACTUS_BAD_INPUT, "limit");
    assert_ok(text_read_file(path, 5, &text, &error));
    assert_string_equal(text, "12345");
    free(text);
    remove(path);
    assert_fails(text_read_file(path, 5, &text, &error), TACTUS_BAD_INPUT, path);
    assert_fails(text_read_file("/", 1 << 20, &text, &error), TACTUS_BAD_INPUT, "directory");
    assert_fails(text_read_file("/dev/zero", 1 << 20, &text, &error), TACTUS_BAD_INPUT, "1 MiB");
}

static const char *nearest(const char *typed) {
    static const char *const names[] = {"rodas5", "rodas5p", "Implicit BDF", "Adams", "Final Time"};
    Suggestion suggestion = {.typed = typed};
    for (int i = 0; i < COUNT_OF(names); i++)
        suggestion_offer(&suggestion, names[i]);
    return suggestion_is_close(&suggestion) ? suggestion.nearest : "";
}

TEST(the_nearest_name_is_the_one_meant) {
    assert_string_equal(nearest("rodas5q"), "rodas5p");
    assert_string_equal(nearest("bdf"), "Implicit BDF");
    assert_string_equal(nearest("fianl_time"), "Final Time");
    assert_string_equal(nearest("pressure"), "");
    Suggestion textbook = {.typed = "kitten"};
    suggestion_offer(&textbook, "sitting");
    assert_int_equal(textbook.distance, 3);
    assert_true(names_match(" final\u00A0 TIME ", "Final Time"));
    assert_false(names_match("Final Time/", "Final Time"));
    assert_false(names_match("Final", "Final Time"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_utf8),
        cmocka_unit_test(what_is_no_text_is_refused_with_its_place),
        cmocka_unit_test(utf8_reads_back_and_refuses_long_forms),
        cmocka_unit_test(a_buffer_grows_for_any_length),
        cmocka_unit_test(files_have_a_limit_and_a_reason),
        cmocka_unit_test(the_nearest_name_is_the_one_meant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
