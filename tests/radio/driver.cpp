// SoapySDR drivers for the tests. They play files as stations, record what they are sent, and
// misbehave as real drivers do: `player` as SoapyRTLSDR, and two more as SoapyHackRF and
// SoapySDRPlay3. Their arguments:
//
//   folder=PATH   plays each PATH/<hertz>.cs8 in a loop at that frequency, appends what it is sent
//                 to PATH/sent.cf32, and notes its settings in PATH/log
//   like=NAME     hackrf or sdrplay
//   lose=N        the first device fails at its Nth read or write, and the next open fails too
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <complex>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <random>

namespace {

using Sample = std::complex<float>;
using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::Stream;
using Names = std::vector<std::string>;

constexpr double PI = 3.14159265358979323846;
// Full buffers that wait to be read at a retune.
constexpr size_t QUEUED_BUFFERS = 8;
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
    size_t calls = 0, lostAt = 0;
    // Samples of the frequency before: those in the queue, and those of a buffer that is filling.
    size_t queued = 0, inFlight = 0;

    float hiss() { return 0.01f * (float(noise()) / float(noise.max()) - 0.5f); }

protected:
    double rate = 1.2e6, tuned = 0, streaming = 0;
    size_t position = 0;
    bool isActive = false, isStuck = false;

    template <class T> void note(const std::string &what, T value) { log << what << ' ' << value << std::endl; }
    virtual std::string biasTeeName() const { return "biastee"; }
    virtual double filterWidth() const { return rate; }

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
    Names listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int, size_t, const std::string &name) override { note("antenna", name); }
    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool automatic) override { note("agc", automatic); }
    Range getGainRange(int, size_t) const override { return {0, 50}; }
    void setGain(int, size_t, double gain) override { note("gain", gain); }
    std::vector<double> listSampleRates(int, size_t) const override { return {1.2e6}; }
    void setSampleRate(int, size_t, double value) override { note("rate", rate = value); }
    double getSampleRate(int, size_t) const override { return rate; }

    // As in SoapyRTLSDR, the ppm correction is a component of the frequency.
    Names listFrequencies(int, size_t) const override { return {"RF", "CORR"}; }
    SoapySDR::RangeList getFrequencyRange(int, size_t, const std::string &name) const override {
        return {name == "RF" ? Range(24e6, 1764e6) : Range(-1000, 1000)};
    }
    void setFrequency(int, size_t, const std::string &name, double value, const Kwargs &) override {
        note(name, value);
        if (name != "RF") return;
        tuned = value;
        inFlight = isActive ? getStreamMTU(nullptr) : 0;
        queued = QUEUED_BUFFERS * inFlight;
    }
    double getFrequency(int, size_t, const std::string &name) const override { return name == "RF" ? tuned : 0; }

    void writeSetting(const std::string &key, const std::string &value) override {
        if (key == biasTeeName()) note(key, biasTee = value);
    }
    std::string readSetting(const std::string &key) const override { return key == biasTeeName() ? biasTee : ""; }

    Stream *setupStream(int direction, const std::string &format, const std::vector<size_t> &, const Kwargs &) override {
        if (format != "CF32") throw std::runtime_error("only CF32");
        if (direction == SOAPY_SDR_TX) sent.open(folder / "sent.cf32", std::ios::binary);
        return reinterpret_cast<Stream *>(this);
    }
    // Fewer than a caller asks for, and odd.
    size_t getStreamMTU(Stream *) const override { return 5001; }
    int activateStream(Stream *, int, long long, size_t) override {
        isActive = true;
        queued = inFlight = 0;
        return 0;
    }
    int deactivateStream(Stream *, int, long long) override {
        isActive = false;
        return 0;
    }

    int readStream(Stream *stream, void *const *buffers, size_t count, int &, long long &, long timeoutUs) override {
        if (queued == 0 && timeoutUs == 0) return SOAPY_SDR_TIMEOUT;
        if (++calls >= lostAt && lostAt) return SOAPY_SDR_STREAM_ERROR;
        if (queued == 0 && calls % 7 == 0) return SOAPY_SDR_TIMEOUT;
        count = std::min(count, getStreamMTU(stream));
        if (calls == 20 || calls == 30) {
            position += count;
            return SOAPY_SDR_OVERFLOW;
        }
        size_t &stale = queued ? queued : inFlight;
        if (stale) {
            count = std::min(count, stale);
            stale -= count;
        } else if (!isStuck) {
            streaming = tuned;
        }
        auto *out = static_cast<Sample *>(buffers[0]);
        // The constant is the spike at the middle of a real radio's band.
        std::generate_n(out, count, [&] { return Sample(0.05f + hiss(), hiss()); });
        for (auto &station : stations) {
            double offset = station.frequency - streaming;
            if (std::abs(offset) > filterWidth() / 2 - 50e3) continue;
            auto step = std::polar(1.0, 2 * PI * offset / rate);
            for (size_t n = 0; n < count; n++, station.phasor *= step) {
                const char *pair = &station.bytes[2 * (position + n) % station.bytes.size()];
                out[n] += Sample(int8_t(pair[0]), int8_t(pair[1])) * Sample(station.phasor) / 512.0f;
            }
        }
        position += count;
        return int(count);
    }

    int writeStream(Stream *stream, const void *const *buffers, size_t count, int &flags, long long, long) override {
        if (++calls >= lostAt && lostAt) return SOAPY_SDR_STREAM_ERROR;
        if (calls % 7 == 0) return SOAPY_SDR_TIMEOUT;
        if (calls == 20) return SOAPY_SDR_UNDERFLOW;
        count = std::min(count, getStreamMTU(stream));
        sent.write(static_cast<const char *>(buffers[0]), std::streamsize(count * sizeof(Sample)));
        if (flags & SOAPY_SDR_END_BURST) note("burst", "ended");
        return int(count);
    }
};

class HackRf : public Player {
    std::string biasTeeName() const override { return "bias_tx"; }
    double filterWidth() const override { return 1.75e6; }

public:
    using Player::Player;
    std::string getDriverKey() const override { return "HackRF"; }
    bool hasGainMode(int, size_t) const override { return false; }
    size_t getStreamMTU(Stream *) const override { return 131072; }
    // It lists whole MHz and takes any rate. It lists its filters, and never says which it uses.
    std::vector<double> listSampleRates(int, size_t) const override { return {1e6, 2e6, 3e6, 4e6, 20e6}; }
    std::vector<double> listBandwidths(int, size_t) const override { return {1.75e6, 2.5e6, 3.5e6, 28e6}; }
    // A start with a buffer half read spoils the count of buffers, and old ones come round for ever.
    int activateStream(Stream *stream, int flags, long long time, size_t count) override {
        isStuck = isStuck || position % getStreamMTU(stream) != 0;
        return Player::activateStream(stream, flags, time, count);
    }
    int deactivateStream(Stream *stream, int flags, long long time) override {
        note("antenna power", "off");
        return Player::deactivateStream(stream, flags, time);
    }
};

class SdrPlay : public Player {
    std::map<std::string, double> reductions;

    std::string biasTeeName() const override { return "biasT_ctrl"; }
    double filterWidth() const override { return 1.536e6; }

public:
    using Player::Player;
    std::string getDriverKey() const override { return "SDRplay"; }
    size_t getStreamMTU(Stream *) const override { return 65536; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e6, 1e6}, {2e6, 10.66e6}}; }
    double getBandwidth(int, size_t) const override { return filterWidth(); }
    // It leaves the whole gain to SoapySDR, which adds the two reductions up as if they were gains.
    Names listGains(int, size_t) const override { return {"IFGR", "RFGR"}; }
    Range getGainRange(int direction, size_t channel) const override { return Device::getGainRange(direction, channel); }
    void setGain(int direction, size_t channel, double gain) override { Device::setGain(direction, channel, gain); }
    Range getGainRange(int, size_t, const std::string &name) const override {
        return name == "IFGR" ? Range(20, 59) : Range(0, 9);
    }
    void setGain(int, size_t, const std::string &name, double value) override { note(name, reductions[name] = value); }
    double getGain(int, size_t, const std::string &name) const override { return reductions.at(name); }
};

SoapySDR::KwargsList find(const Kwargs &) { return {{{"label", "File player"}}}; }
SoapySDR::Device *make(const Kwargs &args) {
    if (!args.count("like")) return new Player(args);
    if (args.at("like") == "hackrf") return new HackRf(args);
    return new SdrPlay(args);
}
SoapySDR::Registry registry("player", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
