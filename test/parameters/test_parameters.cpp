// SPDX-License-Identifier: Apache-2.0

#include "../variants.hpp"

namespace opencv_test {
namespace {

String textOf(const BioInspiredFlow& model, const char* extension = ".yml")
{
    FileStorage storage(extension, FileStorage::WRITE | FileStorage::MEMORY);
    model.write(storage);
    return storage.releaseAndGetString();
}

Ptr<BioInspiredFlow> loaded(const String& text)
{
    Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    model->loadParameters(TemporaryFile(text).path);
    return model;
}

TEST(Bioflow_Parameters, the_default_is_medium_and_others_are_refused)
{
    EXPECT_EQ(int(BioInspiredFlow::PRESET_MEDIUM), createOptFlow_BioInspired()->getPreset());
    for (int preset : {-1, 4, 9, 14})
        EXPECT_TRUE(refuses([&] { createOptFlow_BioInspired(preset); },
                            {format("preset is %d", preset), "ampd (12)"}));
}

TEST(Bioflow_Parameters, each_has_a_name_a_range_and_a_meaning)
{
    for (const Variant& variant : presetsOn(false))
    {
        const Ptr<BioInspiredFlow> model = variant.create();
        EXPECT_GE(model->getParameterNames().size(), 15u);
        for (const String& name : model->getParameterNames())
        {
            const Vec2d range = model->getParameterRange(name);
            EXPECT_EQ('.', model->getParameterMeaning(name).back()) << name;
            EXPECT_NE(String::npos, textOf(*model).find("\n" + name + ": ")) << name;
            for (const double limit : range.val)
            {
                model->setParameter(name, limit);
                EXPECT_TRUE(refuses([&] { model->setParameter(name, range[1] * 2); }, {name}));
                EXPECT_FLOAT_EQ(float(limit), float(model->getParameter(name))) << name;
            }
        }
    }
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    EXPECT_TRUE(refuses([&] { model->getParameter("wraps"); }, {"unknown", "wraps"}));
    EXPECT_TRUE(refuses([&] { model->getParameterRange("gaborSigma"); }, {"medium", "gaborSigma"}));
    EXPECT_TRUE(refuses([&] { model->setParameter("warps", 1.5); }, {"warps", "whole"}));
    EXPECT_TRUE(refuses([&] { model->setParameter("smoothness", NAN); }, {"smoothness"}));
}

TEST(Bioflow_Parameters, survive_each_file_format)
{
    for (const Variant& variant : cpuVariants())
    {
        const Ptr<BioInspiredFlow> model = variant.create();
        model->setParameter("pyramidSigma", 0.8123457f);
        for (const char* extension : {".yml", ".json", ".xml"})
            EXPECT_EQ(textOf(*model), textOf(*loaded(textOf(*model, extension))))
                << variant.name << extension;

        const TemporaryFile file("");
        model->save(file.path);
        EXPECT_EQ(textOf(*model), textOf(*Algorithm::load<BioInspiredFlow>(file.path)));
        const Ptr<BioInspiredFlow> other = createOptFlow_BioInspired();
        other->loadParameters(file.path);
        EXPECT_EQ(textOf(*model), textOf(*other));
    }
}

TEST(Bioflow_Parameters, a_single_speed_survives_each_file_format)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired(BioInspiredFlow::PRESET_FFV1MT);
    model->setSpeeds({0.5f});
    for (const char* extension : {".yml", ".json", ".xml"})
        EXPECT_EQ(model->getSpeeds(), loaded(textOf(*model, extension))->getSpeeds()) << extension;
}

TEST(Bioflow_Parameters, files_may_come_from_any_editor)
{
    for (const char* text :
         {"preset: fast\nsmoothness: 0.25\n",
          "\xEF\xBB\xBF%YAML:1.0\r\n---\r\npreset: fast\r\nsmoothness: 0.25\r\n",
          "\n# mine\n---\nsmoothness: 2.5e-1  # less\npreset: \"fast\"", "preset: fast\rsmoothness: .25\r",
          "preset: FAST  # it's quick\nsmoothness: 0.25\n",
          "\xEF\xBB\xBF{\"preset\": \"fast\",\r\n\"smoothness\": 0.25}"})
    {
        const Ptr<BioInspiredFlow> model = loaded(text);
        EXPECT_EQ(int(BioInspiredFlow::PRESET_FAST), model->getPreset()) << text;
        EXPECT_EQ(0.25f, model->getSmoothness()) << text;
    }
    EXPECT_FALSE(loaded("preset: ampd\nuseLateralDiffusion: false # off\n")->getUseLateralDiffusion());
    EXPECT_EQ(int(BioInspiredFlow::PRESET_FFV1MT_TF), loaded("preset: FFV1MT_TF")->getPreset());
    EXPECT_TRUE(
        refuses([] { loaded("preset: ampd\ndecoderWeights: \"run #2.yml\" # mine"); }, {"'run #2.yml'"}));
}

TEST(Bioflow_Parameters, a_file_name_may_be_utf8_on_any_system)
{
    const TemporaryFile file("smoothness: 0.25\n");
    const String name = file.path + "\xC3\xA9\xE5\x8B\x95\xF0\x9F\x99\x82";
#ifdef _WIN32
    const std::wstring plain(file.path.begin(), file.path.end()), wide = plain + L"\u00E9\u52D5\U0001F642";
    const auto renameThere = [&] { return _wrename(plain.c_str(), wide.c_str()); };
    const auto renameBack = [&] { return _wrename(wide.c_str(), plain.c_str()); };
#else
    const auto renameThere = [&] { return std::rename(file.path.c_str(), name.c_str()); };
    const auto renameBack = [&] { return std::rename(name.c_str(), file.path.c_str()); };
#endif
    ASSERT_EQ(0, renameThere());
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    EXPECT_NO_THROW(model->loadParameters(name));
    EXPECT_EQ(0.25f, model->getSmoothness());
    EXPECT_EQ(0, renameBack());
}

TEST(Bioflow_Parameters, utf16_is_read_in_both_byte_orders)
{
    for (const int high : {0, 1})
    {
        String bytes;
        for (const char16_t unit : std::u16string(u"\uFEFFpreset: \"\u00E9\u4E2D\U0001F600\"\r\n"))
            bytes += {char(unit >> (high ? 0 : 8)), char(unit >> (high ? 8 : 0))};
        EXPECT_TRUE(refuses([&] { loaded(bytes); }, {"preset is '\xC3\xA9\xE4\xB8\xAD\xF0\x9F\x98\x80'"}));
        EXPECT_TRUE(refuses([&] { loaded(bytes + "x"); }, {"truncated"}));
    }
}

TEST(Bioflow_Parameters, a_bad_file_is_named_and_changes_nothing)
{
    const Ptr<BioInspiredFlow> model = createOptFlow_BioInspired();
    const String before = textOf(*model);
    const std::pair<String, String> cases[] = {{"warps: 7\nsmothness: 1\n", "smothness"},
                                               {"warps: 2.5\n", "warps is 2.5"},
                                               {"smoothness: -1\n", "smoothness is -1"},
                                               {"smoothness: .nan\n", "smoothness is"},
                                               {"smoothness: lots\n", "smoothness is 'lots'"},
                                               {"smoothness: [1, 2]\n", "smoothness"},
                                               {"gaborSigma: 2\n", "no parameter gaborSigma"},
                                               {"preset: slow\n", "'slow'"},
                                               {"warps: 2\nwarps: 3\n", "warps"},
                                               {"formatVersion: 2\n", "formatVersion is 2"},
                                               {"warps: [1,\n", "syntax"},
                                               {"", "empty"},
                                               {"warps: 4294967298\n", "warps"},
                                               {"smoothness: 0,5\n", "0,5"},
                                               {"warps: 010\n", "010"},
                                               {String("w\0a\0", 4), "UTF-16"},
                                               {"remarks: checked\n", "unknown parameter 'remarks'"},
                                               {"warps: 2\n\n\tsweeps: 2\n", "line 3"},
                                               {"\n%YAML:1.0\nwarps: 2\n\tsweeps: 2\n", "line 4"},
                                               {"a: " + String(100000, '['), "nesting"}};
    for (const auto& bad : cases)
    {
        const TemporaryFile file(bad.first);
        EXPECT_TRUE(refuses([&] { model->loadParameters(file.path); }, {file.path, bad.second}));
        EXPECT_EQ(before, textOf(*model));
    }
    EXPECT_TRUE(
        refuses([&] { model->loadParameters("no such file.yml"); }, {"no such file.yml", "cannot read"}));
}

TEST(Bioflow_Parameters, a_number_that_would_be_misread_is_refused_in_each_format)
{
    const char* forms[] = {
        "sweeps: 2\nwarps: %s\n", "{\"sweeps\": 2, \"warps\": %s}",
        "<?xml version=\"1.0\"?>\n<opencv_storage><warps>%s</warps></opencv_storage>",
        "# it's 007\nwarps: %s # 0,5\n",
        "<?xml version=\"1.0\"?>\n<opencv_storage>\n<!-- it's\n007 --><warps>%s</warps></opencv_storage>"};
    for (const String form : forms)
    {
        const auto with = [&](const char* number) {
            return String(form).replace(form.find("%s"), 2, number);
        };
        EXPECT_EQ(10, loaded(with("10"))->getWarps()) << form;
        for (const char* number : {"010", "+010", "4294967298", "2,5"})
            EXPECT_TRUE(refuses([&] { loaded(with(number)); }, {"warps", number})) << form;
    }
}

TEST(Bioflow_Parameters, text_after_the_first_map_is_refused)
{
    EXPECT_EQ(2, loaded("%YAML 1.2\n---\n  sweeps: 3\n  warps: 2\n...\n# the end\n")->getWarps());
    for (const String first : {"warps: 2\n...\n", "warps: 2\n---\n", " warps: 2\n", "---warps: 2\n",
                               "---\n{warps: 2}\n", "---\n...\n"})
        for (const char* rest : {"sweeps: 3\n", "- a\n", "for--a\nb\n", "---\nsweeps: 3\n"})
            EXPECT_TRUE(refuses([&] { loaded(first + rest); }, {"syntax error in line"})) << first << rest;
}

TEST(Bioflow_Parameters, senseless_combinations_are_errors)
{
    const Ptr<BioInspiredFlow> medium = createOptFlow_BioInspired(),
                               ampd = createOptFlow_BioInspired(BioInspiredFlow::PRESET_AMPD);
    Mat confidence;
    EXPECT_TRUE(refuses([&] { medium->setDecoder(BioInspiredFlow::DECODER_ML); }, {"medium", "no decoder"}));
    EXPECT_TRUE(refuses([&] { medium->getParameter("gaborSigma"); }, {"gaborSigma"}));
    EXPECT_TRUE(refuses([&] { medium->getConfidence(confidence); }, {"before"}));
    EXPECT_TRUE(refuses([&] { ampd->setDecoder(5); }, {"decoder is 5"}));
    EXPECT_TRUE(refuses([&] { ampd->setParameter("numOrientations", 7); }, {"even"}));
    EXPECT_TRUE(refuses([&] { ampd->setSpeeds({0.6f, 0.4f}); }, {"ascend"}));
}

} // namespace
} // namespace opencv_test
