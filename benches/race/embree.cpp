// The yardstick: Whitted's algorithm and nothing else, on Embree 3's calls for single rays.
// It reads the NFF that the race writes, in which every polygon is a triangle and every light
// has a colour.
//
//   embree SCENE.nff SIZE OUT.ppm
#include <embree3/rtcore.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

namespace {

using Vec = std::array<float, 3>;
Vec operator+(const Vec& a, const Vec& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
Vec operator-(const Vec& a, const Vec& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
Vec operator*(const Vec& a, const Vec& b) { return {a[0] * b[0], a[1] * b[1], a[2] * b[2]}; }
Vec operator*(const Vec& a, float k) { return a * Vec{k, k, k}; }
float dot(const Vec& a, const Vec& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Vec normalized(const Vec& a) { return a * (1 / std::sqrt(dot(a, a))); }
Vec cross(const Vec& a, const Vec& b) {
  return Vec{a[1], a[2], a[0]} * Vec{b[2], b[0], b[1]} - Vec{a[2], a[0], a[1]} * Vec{b[1], b[2], b[0]};
}

struct Material {
  Vec diffuse{};
  float specular = 0, shininess = 1, transmit = 0, ior = 1;
};

// All shapes of one kind. A vertex is x, y, z and a radius.
struct Shapes {
  std::vector<std::array<float, 4>> vertices;
  std::vector<unsigned> materials;
};
enum Kind { kTriangles, kSpheres, kCones };

struct World {
  Vec from{}, at{}, up{}, background{};
  float angle = 45;
  std::vector<std::array<Vec, 2>> lights;  // position and colour
  std::vector<Material> materials;
  std::array<Shapes, 3> shapes;
  std::vector<Vec> normals;  // beside the triangles' vertices, as far as any are smooth
  bool has_glass = false;
  RTCScene scene = nullptr;

  const Material& material(const RTCHit& hit) const { return materials[shapes[hit.geomID].materials[hit.primID]]; }
};

World read(const char* path) {
  std::stringstream whole;
  whole << std::ifstream(path).rdbuf();
  std::string text = whole.str();
  World world;
  for (char* at = text.data(); *at;) {
    const auto number = [&at] { return std::strtof(at, &at); };
    const auto vector = [&number] { return Vec{number(), number(), number()}; };
    const auto begin_shape = [&world](Kind kind) -> auto& {
      world.shapes[kind].materials.push_back(world.materials.size() - 1);
      return world.shapes[kind].vertices;
    };
    std::string keyword;
    while (*at >= 'a') keyword += *at++;
    if (keyword.empty()) {
      ++at;
    } else if (keyword[0] == 'p') {
      auto& vertices = begin_shape(kTriangles);
      for (int corner = number(); corner > 0; --corner) {
        vertices.push_back({number(), number(), number(), 0});
        if (keyword == "pp") {
          world.normals.resize(vertices.size());
          world.normals.back() = vector();
        }
      }
    } else if (keyword == "s" || keyword == "c") {
      auto& vertices = begin_shape(keyword == "s" ? kSpheres : kCones);
      for (int end = keyword == "s"; end < 2; ++end) vertices.push_back({number(), number(), number(), number()});
    } else if (keyword == "f") {
      const Vec color = vector();
      world.materials.push_back({color * number(), number(), number(), number(), number()});
      world.has_glass = world.has_glass || world.materials.back().transmit > 0;
    } else if (keyword == "l") {
      world.lights.push_back({vector(), vector()});
    } else if (keyword == "angle") {
      world.angle = number();
    } else if (keyword != "v") {
      (keyword == "b" ? world.background : keyword == "from" ? world.from : keyword == "at" ? world.at : world.up) = vector();
    }
  }
  return world;
}

void build(World& world) {
  RTCDevice device = rtcNewDevice(nullptr);
  world.scene = rtcNewScene(device);
  const RTCGeometryType types[] = {RTC_GEOMETRY_TYPE_TRIANGLE, RTC_GEOMETRY_TYPE_SPHERE_POINT, RTC_GEOMETRY_TYPE_CONE_LINEAR_CURVE};
  for (const Kind kind : {kTriangles, kSpheres, kCones}) {
    const auto& vertices = world.shapes[kind].vertices;
    const size_t count = world.shapes[kind].materials.size();
    if (count == 0) continue;
    RTCGeometry geometry = rtcNewGeometry(device, types[kind]);
    const RTCFormat format = kind == kTriangles ? RTC_FORMAT_FLOAT3 : RTC_FORMAT_FLOAT4;
    rtcSetSharedGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, format, vertices.data(), 0, 16, vertices.size());
    const auto indices = [&](RTCFormat of_one, size_t size) {
      return static_cast<unsigned*>(rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, of_one, size, count));
    };
    if (kind == kTriangles) {
      unsigned* corners = indices(RTC_FORMAT_UINT3, 12);
      std::iota(corners, corners + 3 * count, 0);
    } else if (kind == kCones) {
      std::generate_n(indices(RTC_FORMAT_UINT, 4), count, [base = 0U]() mutable { return 2 * base++; });
    }
    rtcCommitGeometry(geometry);
    rtcAttachGeometryByID(world.scene, geometry, kind);
  }
  rtcCommitScene(world.scene);
}

class Tracer {
 public:
  explicit Tracer(const World& world) : world_(world) { rtcInitIntersectContext(&context_); }

  Vec see(const Vec& origin, const Vec& direction, int depth) {
    RTCRayHit found = query(origin, direction, 0, INFINITY);
    if (!intersect(found)) return world_.background;
    const Material& material = world_.material(found.hit);
    const Vec point = origin + direction * found.ray.tfar;
    const Vec outward = normalized({found.hit.Ng_x, found.hit.Ng_y, found.hit.Ng_z});
    const bool is_entering = dot(outward, direction) < 0;
    const Vec facing = outward * (is_entering ? 1.F : -1.F);
    const Vec normal = shading_normal(found.hit, facing);
    const Vec gap = facing * (1e-5F * (found.ray.tfar + std::sqrt(dot(point, point))));
    const float cos_in = -dot(direction, normal);
    const Vec mirrored = direction + normal * (2 * cos_in);

    Vec seen = material.diffuse * 0.1F;
    for (const auto& [position, color] : world_.lights) {
      const float distance = std::sqrt(dot(position - point, position - point));
      const Vec to_light = (position - point) * (1 / distance);
      const float lambert = dot(normal, to_light);
      const float passing = lambert > 0 ? light_passing(point + gap, to_light, distance) : 0;
      if (passing == 0) continue;
      seen = seen + color * material.diffuse * (passing * lambert);
      const float phong = material.specular > 0 ? dot(mirrored, to_light) : 0;
      if (phong > 0) seen = seen + color * (passing * material.specular * std::pow(phong, material.shininess));
    }
    if (depth == 5) return seen;

    const float eta = is_entering ? 1 / material.ior : material.ior;
    const float cos_out_squared = 1 - eta * eta * (1 - cos_in * cos_in);
    const float transmit = cos_out_squared > 0 ? material.transmit : 0;
    const float reflect = material.specular + (material.transmit - transmit);
    if (reflect > 0) seen = seen + see(point + gap, mirrored, depth + 1) * reflect;
    if (transmit > 0) {
      const Vec bent = direction * eta + normal * (eta * cos_in - std::sqrt(cos_out_squared));
      seen = seen + see(point - gap, bent, depth + 1) * transmit;
    }
    return seen;
  }

 private:
  static RTCRayHit query(const Vec& origin, const Vec& direction, float start, float end) {
    RTCRayHit result{};
    result.ray = {origin[0], origin[1], origin[2], start, direction[0], direction[1], direction[2], 0, end, ~0U, 0, 0};
    result.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    return result;
  }

  bool intersect(RTCRayHit& found) {
    rtcIntersect1(world_.scene, &context_, &found);
    return found.hit.geomID != RTC_INVALID_GEOMETRY_ID;
  }

  Vec shading_normal(const RTCHit& hit, const Vec& facing) const {
    if (hit.geomID != kTriangles || 3 * hit.primID >= world_.normals.size()) return facing;
    const Vec* corner = &world_.normals[3 * hit.primID];
    const Vec blend = corner[0] + (corner[1] - corner[0]) * hit.u + (corner[2] - corner[0]) * hit.v;
    const float side = dot(blend, facing);
    return side == 0 ? facing : normalized(blend * side);
  }

  float light_passing(const Vec& origin, const Vec& direction, float distance) {
    RTCRayHit found = query(origin, direction, 0, distance);
    if (!world_.has_glass) {
      rtcOccluded1(world_.scene, &context_, &found.ray);
      return found.ray.tfar < 0 ? 0 : 1;
    }
    float passing = 1;
    while (passing > 0 && intersect(found)) {
      passing *= world_.material(found.hit).transmit;
      found = query(origin, direction, found.ray.tfar + 1e-5F * distance, distance);
    }
    return passing;
  }

  const World& world_;
  RTCIntersectContext context_{};
};

}  // namespace

int main(int count, char* arguments[]) {
  if (count != 4) return 2;
  World world = read(arguments[1]);
  build(world);

  const int size = std::atoi(arguments[2]);
  constexpr int kTile = 32;
  const Vec ahead = normalized(world.at - world.from), right = normalized(cross(ahead, world.up));
  const Vec up = cross(right, ahead);
  const float reach = std::tan(world.angle * static_cast<float>(M_PI) / 360);
  const auto off_center = [&](int pixel) { return reach * (2.F * pixel / (size - 1) - 1); };
  std::string picture(3UL * size * size, 0);
  std::atomic<int> next_tile = 0;
  const auto work = [&] {
    Tracer tracer(world);
    for (int tile = next_tile++; tile < size * size / (kTile * kTile); tile = next_tile++) {
      for (int within = 0; within < kTile * kTile; ++within) {
        const int x = tile * kTile % size + within % kTile, y = tile * kTile / size * kTile + within / kTile;
        const Vec seen = tracer.see(world.from, normalized(ahead + right * off_center(x) - up * off_center(y)), 1);
        std::transform(seen.begin(), seen.end(), &picture[3UL * (y * size + x)],
                       [](float light) { return static_cast<int>(255 * std::min(light, 1.F) + 0.5F); });
      }
    }
  };
  std::vector<std::thread> threads(std::max(1U, std::thread::hardware_concurrency()));
  std::generate(threads.begin(), threads.end(), [&work] { return std::thread(work); });
  for (std::thread& thread : threads) thread.join();
  std::ofstream(arguments[3], std::ios::binary) << "P6\n" << size << ' ' << size << "\n255\n" << picture;
}
