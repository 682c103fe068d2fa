// The yardstick: Whitted's algorithm and nothing else, on Embree 3.
//
//   embree SCENE.nff SIZE OUT.ppm single|packets|streams
//
// The size must be a multiple of 32. A packet is 4 x 4 pixels, and a stream is 8 x 8.
#if defined(__SSE__)
#include <pmmintrin.h>
#endif

#include <atomic>
#include <cstdlib>
#include <thread>

#include "packets.h"
#include "single.h"

namespace {

constexpr int kTile = 32;

class Picture {
 public:
  Picture(const World& world, int size)
      : world_(world),
        size_(size),
        ahead_(normalized(world.at - world.from)),
        right_(normalized(cross(ahead_, world.up))),
        up_(cross(right_, ahead_)),
        reach_(std::tan(world.angle * static_cast<float>(M_PI) / 360)),
        bytes_(3UL * size * size, 0) {}

  void trace_single(int left, int top) {
    SingleTracer tracer(world_);
    for (int y = top; y < top + kTile; ++y) {
      for (int x = left; x < left + kTile; ++x) {
        const Vec seen = tracer.see(world_.from, normalized(ahead_ + right_ * off_center<float>(x) - up_ * off_center<float>(y)), 1);
        std::transform(seen.begin(), seen.end(), pixel(x, y), [](float light) { return static_cast<int>(code(light)); });
      }
    }
  }

  // Traces a tile in squares of `kAcross` x `kAcross` packets.
  template <int kAcross>
  void trace_packets(int left, int top) {
    constexpr int kPackets = kAcross * kAcross, kSide = 4 * kAcross;
    const Floats columns = each_lane([](int lane) { return lane % 4; }), rows = each_lane([](int lane) { return lane / 4; });
    PacketTracer<kPackets> tracer(world_);
    for (int square = 0; square < kTile * kTile / (kSide * kSide); ++square) {
      const auto x = [&](int k) { return left + square * kSide % kTile + k % kAcross * 4; };
      const auto y = [&](int k) { return top + square * kSide / kTile * kSide + k / kAcross * 4; };
      std::array<Rays, kPackets> rays;
      std::array<Vecs, kPackets> colors;
      for (int k = 0; k < kPackets; ++k) {
        const Vecs across = Vecs::of(right_) * off_center(columns + static_cast<float>(x(k)));
        const Vecs down = Vecs::of(up_) * off_center(rows + static_cast<float>(y(k)));
        rays[k] = {Vecs::of(world_.from), normalized(Vecs::of(ahead_) + across - down), splat(1)};
      }
      tracer.see(rays, colors, 1);
      for (int k = 0; k < kPackets; ++k) {
        const Floats red = code(colors[k].x), green = code(colors[k].y), blue = code(colors[k].z);
        for (int lane = 0; lane < kLanes; ++lane) {
          char* own = pixel(x(k) + lane % 4, y(k) + lane / 4);
          own[0] = static_cast<int>(red[lane]), own[1] = static_cast<int>(green[lane]), own[2] = static_cast<int>(blue[lane]);
        }
      }
    }
  }

  void write(const char* path) const { std::ofstream(path, std::ios::binary) << "P6\n" << size_ << ' ' << size_ << "\n255\n" << bytes_; }

 private:
  template <class T>
  T off_center(T pixel_index) const {
    return reach_ * (pixel_index * (2.F / (size_ - 1)) - 1);
  }

  template <class T>
  static T code(T light) {
    return 255 * (light < 1 ? light : T{} + 1) + 0.5F;
  }

  char* pixel(int x, int y) { return &bytes_[3UL * (y * size_ + x)]; }

  const World& world_;
  int size_;
  Vec ahead_, right_, up_;
  float reach_;
  std::string bytes_;
};

}  // namespace

int main(int count, char* arguments[]) {
  if (count != 5) return 2;
  World world = read(arguments[1]);
  build(world);

  const int size = std::atoi(arguments[2]);
  const std::string mode = arguments[4];
  Picture picture(world, size);
  std::atomic<int> next_tile = 0;
  const auto work = [&] {
#if defined(__SSE__)
    // Embree's manual asks for this, because denormal numbers are slow.
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    _MM_SET_DENORMALS_ZERO_MODE(_MM_DENORMALS_ZERO_ON);
#endif
    for (int tile = next_tile++; tile < size * size / (kTile * kTile); tile = next_tile++) {
      const int left = tile * kTile % size, top = tile * kTile / size * kTile;
      if (mode == "single") picture.trace_single(left, top);
      else if (mode == "packets") picture.trace_packets<1>(left, top);
      else picture.trace_packets<2>(left, top);
    }
  };
  std::vector<std::thread> threads(std::max(1U, std::thread::hardware_concurrency()));
  std::generate(threads.begin(), threads.end(), [&work] { return std::thread(work); });
  for (std::thread& thread : threads) thread.join();
  picture.write(arguments[3]);
}
