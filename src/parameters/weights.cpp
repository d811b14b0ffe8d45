// SPDX-License-Identifier: Apache-2.0

#include "../precomp.hpp"
#include "weights.hpp"
#include "../embedded.hpp"
#include "../kernels/settings.hpp"
#include "storage.hpp"
#include "text_file.hpp"

namespace cv {
namespace bioflow {

namespace {

const int WEIGHTS_VERSION = 1;
const char LAST_KEY[] = "complete";

[[noreturn]] void refuseWeights(const String& source, const String& reason)
{
    CV_Error_(Error::StsParseError, ("decoder weights '%s': %s", source.c_str(), reason.c_str()));
}

//! Bytes as rows of hexadecimal text: half the size of a list of numbers, and the same in every OpenCV
//! version.
void writeBytes(FileStorage& storage, const String& key, const Mat& bytes)
{
    const int lineBytes = 512;
    storage << key << "[";
    String line = "x";
    for (size_t i = 0; i < bytes.total(); i++)
    {
        line += "0123456789abcdef"[bytes.data[i] >> 4];
        line += "0123456789abcdef"[bytes.data[i] & 15];
        if ((i + 1) % lineBytes == 0 || i + 1 == bytes.total())
        {
            storage << line;
            line = "x";
        }
    }
    storage << "]";
}

Mat readBytes(const FileNode& node, const String& source)
{
    std::vector<schar> bytes;
    const auto digit = [&](char c) {
        if (!((c >= '0' && c <= '9') || (c >= 'a' && c <= 'f')))
            refuseWeights(source, "hidden is not hexadecimal");
        return c <= '9' ? c - '0' : c - 'a' + 10;
    };
    for (const FileNode& entry : node)
    {
        const String line = entry.string();
        for (size_t i = 1; i + 1 < line.size(); i += 2)
            bytes.push_back(schar(digit(line[i]) * 16 + digit(line[i + 1])));
    }
    return Mat(bytes, true);
}

void writeNumbers(FileStorage& storage, const String& key, const Mat& numbers)
{
    storage << key << std::vector<float>(numbers.begin<float>(), numbers.end<float>());
}

Mat readNumbers(const FileNode& parent, const char* key, int rows, int columns, const String& source)
{
    const FileNode node = parent[key];
    if (!node.isSeq() || node.size() != size_t(rows) * columns)
        refuseWeights(source, format("%s must be a list of %d numbers", key, rows * columns));
    Mat1f numbers(rows, columns);
    auto number = numbers.begin();
    for (const FileNode& entry : node)
    {
        if (!(entry.isReal() || entry.isInt()) || !(std::abs(entry.real()) < 1e9))
            refuseWeights(source, format("%s holds a value that is not a finite number", key));
        *number++ = float(entry.real());
    }
    return numbers;
}

//! Each hidden unit is stored as signed bytes and one scale.
void writeHidden(FileStorage& storage, const Mat& hidden)
{
    Mat1f scales(hidden.rows, 1);
    Mat bytes(hidden.size(), CV_8S);
    for (int unit = 0; unit < hidden.rows; unit++)
    {
        scales(unit) = float(std::max(norm(hidden.row(unit), NORM_INF), 1e-12) / 127);
        hidden.row(unit).convertTo(bytes.row(unit), CV_8S, 1 / scales(unit));
    }
    writeNumbers(storage, "hiddenScale", scales);
    writeBytes(storage, "hidden", bytes);
}

LayerWeights readLayers(const FileNode& node, const DecoderWeights& weights)
{
    const String& source = weights.source;
    const auto count = [&](const char* key) {
        const auto found = weights.bank.find(key);
        if (found == weights.bank.end() || !(found->second >= 1 && found->second <= 64))
            refuseWeights(source, format("filterBank lacks a valid %s", key));
        return int(found->second);
    };
    LayerWeights layers;
    if (weights.decoder == BioInspiredFlow::DECODER_LEARNED)
    {
        layers.output =
            readNumbers(node, "output", count("numDirections") * count("numSpeeds") * 2, 2, source);
        return layers;
    }
    const int inputs = count("numScales") * count("numOrientations") * (2 * count("numSpeeds") + 1);
    layers.output = readNumbers(node, "output", 2, NETWORK_UNITS, source);
    layers.bias = readNumbers(node, "bias", NETWORK_UNITS, 1, source);
    const Mat scales = readNumbers(node, "hiddenScale", NETWORK_UNITS, 1, source),
              bytes = readBytes(node["hidden"], source);
    if (bytes.total() != size_t(NETWORK_UNITS) * inputs)
        refuseWeights(source, format("hidden has %d weights in place of %d", int(bytes.total()),
                                     NETWORK_UNITS * inputs));
    bytes.reshape(1, NETWORK_UNITS).convertTo(layers.hidden, CV_32F);
    layers.hidden = layers.hidden.mul(repeat(scales, 1, inputs));
    return layers;
}

} // namespace

std::map<String, double> DecoderWeights::bankOf(const Parameters& p)
{
    std::map<String, double> bank = {{"gaborSigma", p.gaborSigma},
                                     {"gaborRadius", p.gaborRadius},
                                     {"spatialFrequency", p.spatialFrequency},
                                     {"timeConstant", p.timeConstant},
                                     {"numOrientations", p.numOrientations},
                                     {"energyRoots", p.energyRoots},
                                     {"numSpeeds", double(p.speeds.size())}};
    for (size_t i = 0; i < p.speeds.size(); i++)
        bank[format("speed%d", int(i))] = p.speeds[i];
    if (p.decoder == BioInspiredFlow::DECODER_NEURAL)
        bank.insert({{"numScales", p.numScales}, {"pyramidSigma", p.pyramidSigma}});
    else
        bank.insert({{"numDirections", p.numDirections}, {"responseGain", p.responseGain}});
    return bank;
}

void DecoderWeights::checkBank(const Parameters& parameters) const
{
    for (const auto& wanted : bankOf(parameters))
    {
        const auto found = bank.find(wanted.first);
        const double trained = found == bank.end() ? 0 : found->second;
        if (!(std::abs(trained - wanted.second) <= 1e-5))
            refuseWeights(source, format("they are for another filter bank, with %s = %g where the model has "
                                         "%g; change it or train new weights",
                                         wanted.first.c_str(), trained, wanted.second));
    }
}

const LayerWeights& DecoderWeights::forFrames(int frames) const
{
    const auto found = windows.find(frames);
    if (found == windows.end())
        refuseWeights(source, format("they have no weights for a window of %d frames", frames));
    return found->second;
}

String serializeDecoderWeights(const DecoderWeights& weights)
{
    FileStorage storage(".yml", FileStorage::WRITE | FileStorage::MEMORY);
    storage << "formatVersion" << WEIGHTS_VERSION << "decoder" << decoderName(weights.decoder) << "filterBank"
            << "{";
    for (const auto& entry : weights.bank)
        storage << entry.first << float(entry.second);
    storage << "}"
            << "windows"
            << "[";
    for (const auto& window : weights.windows)
    {
        storage << "{"
                << "frames" << window.first;
        writeNumbers(storage, "output", window.second.output);
        if (!window.second.hidden.empty())
        {
            writeNumbers(storage, "bias", window.second.bias);
            writeHidden(storage, window.second.hidden);
        }
        storage << "}";
    }
    storage << "]" << LAST_KEY << 1;
    return storage.releaseAndGetString();
}

std::shared_ptr<const DecoderWeights> parseDecoderWeights(const String& text, const String& source)
{
    if (text.find(String("\n") + LAST_KEY + ": 1") == String::npos)
        refuseWeights(source, "the file is truncated, or is not a weights file");
    const FileStorage storage = parseStorage(text, source);
    const FileNode version = storage["formatVersion"];
    if (!version.isInt() || int(version) != WEIGHTS_VERSION)
        refuseWeights(source, format("formatVersion is %d; this release reads version %d",
                                     version.isInt() ? int(version) : 0, WEIGHTS_VERSION));
    const auto weights = std::make_shared<DecoderWeights>();
    weights->source = source;
    weights->text = text;
    const String decoder = storage["decoder"].string();
    if (decoder != "learned" && decoder != "neural")
        refuseWeights(source, "decoder must be learned or neural");
    weights->decoder = decoderNamed(decoder);
    if (!storage["filterBank"].isMap() || !storage["windows"].isSeq() ||
        storage["windows"].begin() == storage["windows"].end())
        refuseWeights(source, "filterBank or windows is missing");
    for (const FileNode& entry : storage["filterBank"])
        weights->bank[entry.name()] = entry.real();
    for (const FileNode& window : storage["windows"])
    {
        const int frames = window.isMap() && window["frames"].isInt() ? int(window["frames"]) : 0;
        if (frames < 2 || frames > MAX_WINDOW)
            refuseWeights(source, "a window must have 2 to 5 frames");
        weights->windows[frames] = readLayers(window, *weights);
    }
    return weights;
}

std::shared_ptr<const DecoderWeights> loadDecoderWeights(const String& path)
{
    return parseDecoderWeights(readTextFile(path), path);
}

std::shared_ptr<const DecoderWeights> weightsFor(const Parameters& parameters)
{
    const auto shipped = [](const char* name) {
        return parseDecoderWeights(embeddedFile(name), String("shipped ") + name);
    };
    std::shared_ptr<const DecoderWeights> weights = parameters.weights;
    if (!weights && parameters.decoder == BioInspiredFlow::DECODER_NEURAL)
    {
        static const auto neural = shipped("neural.yml");
        weights = neural;
    }
    else if (!weights)
    {
        static const auto learned = shipped("learned.yml");
        weights = learned;
    }
    weights->checkBank(parameters);
    return weights;
}

} // namespace bioflow
} // namespace cv
