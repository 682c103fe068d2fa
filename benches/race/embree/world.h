// The scene of the yardstick. It is read from the NFF that the race writes, in which every polygon
// is a triangle and every light has a colour.
#pragma once
#include <embree3/rtcore.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
#include <numeric>
#include <string>
#include <vector>

constexpr int kLastDepth = 5;
constexpr float kAmbient = 0.1F;
// The end of a ray that has none.
constexpr float kFar = 1e30F;
// New rays start this share of the numbers involved away from their surface.
constexpr float kOffset = 1e-5F;

using Vec = std::array<float, 3>;
inline Vec operator+(const Vec& a, const Vec& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Vec operator-(const Vec& a, const Vec& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline Vec operator*(const Vec& a, const Vec& b) { return {a[0] * b[0], a[1] * b[1], a[2] * b[2]}; }
inline Vec operator*(const Vec& a, float k) { return a * Vec{k, k, k}; }
inline float dot(const Vec& a, const Vec& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Vec normalized(const Vec& a) { return a * (1 / std::sqrt(dot(a, a))); }
inline Vec cross(const Vec& a, const Vec& b) {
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

  const Material& material(unsigned kind, unsigned shape) const { return materials[shapes[kind].materials[shape]]; }

  // The interpolated normal of a triangle, not normalised; zero for any other shape, or a flat one.
  Vec smooth_normal(unsigned kind, unsigned shape, float u, float v) const {
    if (kind != kTriangles || 3 * shape >= normals.size()) return {};
    const Vec* corner = &normals[3 * shape];
    return corner[0] + (corner[1] - corner[0]) * u + (corner[2] - corner[0]) * v;
  }
};

inline World read(const char* path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::string text(file.tellg(), 0);
  file.seekg(0).read(text.data(), text.size());
  const char* const end = text.data() + text.size();
  World world;
  for (const char* at = text.data(); *at;) {
    const auto number = [&at, end] {
      float value = 0;
      while (*at == ' ' || *at == '\n') ++at;
      at = std::from_chars(at, end, value).ptr;
      return value;
    };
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
      for (int tip = keyword == "s"; tip < 2; ++tip) vertices.push_back({number(), number(), number(), number()});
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

inline void build(World& world) {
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
