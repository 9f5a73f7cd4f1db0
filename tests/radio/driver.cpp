// A SoapySDR driver for the tests. It plays files as stations, records what it is sent, and
// misbehaves as real drivers do. Its arguments:
//
//   folder=PATH   plays each PATH/<hertz>.cs8 in a loop at that frequency, appends what it is sent
//                 to PATH/sent.cf32, and notes its settings in PATH/log
//   lose=N        the first device fails at its Nth read or write, and the next open fails too
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <complex>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>

namespace {

using Sample = std::complex<float>;
using SoapySDR::Kwargs;
using SoapySDR::Stream;

constexpr double RATE = 1.2e6, PI = 3.14159265358979323846;
// Fewer than a caller asks for, and odd.
constexpr size_t MTU = 5001;
int opens = 0;

struct Station {
    double frequency;
    std::vector<char> bytes;
    std::complex<double> phasor = 1;
};

class Player : public SoapySDR::Device {
    std::filesystem::path folder;
    std::ofstream log, sent;
    std::vector<Station> stations;
    std::minstd_rand noise;
    std::string biasTee = "false";
    double tuned = 0, streaming = 0;
    size_t calls = 0, position = 0, lostAt = 0;

    template <class T> void note(const std::string &what, T value) { log << what << ' ' << value << std::endl; }
    float hiss() { return 0.01f * (float(noise()) / float(noise.max()) - 0.5f); }

public:
    explicit Player(const Kwargs &args) : folder(args.at("folder")), log(folder / "log", std::ios::app) {
        if (++opens == 2) throw std::runtime_error("still unplugged");
        if (opens == 1 && args.count("lose")) lostAt = std::stoul(args.at("lose"));
        log.precision(12);
        for (const auto &file : std::filesystem::directory_iterator(folder)) {
            if (file.path().extension() != ".cs8") continue;
            std::ifstream in(file.path(), std::ios::binary);
            stations.push_back({std::stod(file.path().stem()), {std::istreambuf_iterator<char>(in), {}}});
        }
        note("device", "open");
    }
    ~Player() override { note("device", "closed"); }

    size_t getNumChannels(int) const override { return 1; }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int, size_t, const std::string &name) override { note("antenna", name); }
    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool automatic) override { note("agc", automatic); }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 50}; }
    void setGain(int, size_t, double gain) override { note("gain", gain); }
    std::vector<double> listSampleRates(int, size_t) const override { return {RATE}; }
    void setSampleRate(int, size_t, double rate) override { note("rate", rate); }
    double getSampleRate(int, size_t) const override { return RATE; }

    // As in SoapyRTLSDR, the ppm correction is a component of the frequency.
    std::vector<std::string> listFrequencies(int, size_t) const override { return {"RF", "CORR"}; }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string &name) const override {
        return {name == "RF" ? SoapySDR::Range(24e6, 1764e6) : SoapySDR::Range(-1000, 1000)};
    }
    void setFrequency(int, size_t, const std::string &name, double value, const Kwargs &) override {
        if (name == "RF") tuned = value;
        note(name, value);
    }
    double getFrequency(int, size_t, const std::string &name) const override { return name == "RF" ? tuned : 0; }

    void writeSetting(const std::string &key, const std::string &value) override {
        if (key == "biastee") note(key, biasTee = value);
    }
    std::string readSetting(const std::string &key) const override { return key == "biastee" ? biasTee : ""; }

    Stream *setupStream(int direction, const std::string &format, const std::vector<size_t> &, const Kwargs &) override {
        if (format != "CF32") throw std::runtime_error("only CF32");
        if (direction == SOAPY_SDR_TX) sent.open(folder / "sent.cf32", std::ios::binary);
        return reinterpret_cast<Stream *>(this);
    }
    size_t getStreamMTU(Stream *) const override { return MTU; }
    // A driver's queue holds the old frequency until its stream starts anew.
    int activateStream(Stream *, int, long long, size_t) override {
        streaming = tuned;
        return 0;
    }

    int readStream(Stream *, void *const *buffers, size_t count, int &, long long &, long) override {
        if (++calls >= lostAt && lostAt) return SOAPY_SDR_STREAM_ERROR;
        if (calls % 7 == 0) return SOAPY_SDR_TIMEOUT;
        count = std::min(count, MTU);
        if (calls == 20 || calls == 30) {
            position += count;
            return SOAPY_SDR_OVERFLOW;
        }
        auto *out = static_cast<Sample *>(buffers[0]);
        // The constant is the spike at the middle of a real radio's band.
        std::generate_n(out, count, [&] { return Sample(0.05f + hiss(), hiss()); });
        for (auto &station : stations) {
            double offset = station.frequency - streaming;
            if (std::abs(offset) > RATE / 2 - 50e3) continue;
            auto step = std::polar(1.0, 2 * PI * offset / RATE);
            for (size_t n = 0; n < count; n++, station.phasor *= step) {
                const char *pair = &station.bytes[2 * (position + n) % station.bytes.size()];
                out[n] += Sample(int8_t(pair[0]), int8_t(pair[1])) * Sample(station.phasor) / 512.0f;
            }
        }
        position += count;
        return int(count);
    }

    int writeStream(Stream *, const void *const *buffers, size_t count, int &flags, long long, long) override {
        if (++calls >= lostAt && lostAt) return SOAPY_SDR_STREAM_ERROR;
        if (calls % 7 == 0) return SOAPY_SDR_TIMEOUT;
        if (calls == 20) return SOAPY_SDR_UNDERFLOW;
        count = std::min(count, MTU);
        sent.write(static_cast<const char *>(buffers[0]), std::streamsize(count * sizeof(Sample)));
        if (flags & SOAPY_SDR_END_BURST) note("burst", "ended");
        return int(count);
    }
};

SoapySDR::KwargsList find(const Kwargs &) { return {{{"label", "File player"}}}; }
SoapySDR::Device *make(const Kwargs &args) { return new Player(args); }
SoapySDR::Registry registry("player", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
