// Whitted's algorithm on Embree's calls for packets of 16 rays, and for streams of several packets.
// The shading is in vectors of 16 as well, and follows that in single.h.
#pragma once
#include <cstring>

#include "world.h"

constexpr int kLanes = 16;
using Floats = float __attribute__((vector_size(4 * kLanes)));

template <class Formula>
Floats each_lane(Formula formula) {
  alignas(Floats) float values[kLanes];
#pragma omp simd
  for (int lane = 0; lane < kLanes; ++lane) values[lane] = formula(lane);
  Floats result;
  std::memcpy(&result, values, sizeof result);
  return result;
}

inline Floats splat(float value) {
  return each_lane([value](int) { return value; });
}
inline Floats load(const float* values) {
  return each_lane([values](int lane) { return values[lane]; });
}
inline void store(float* values, Floats lanes) { std::memcpy(values, &lanes, sizeof lanes); }
inline Floats root(Floats x) {
  return each_lane([&x](int lane) { return std::sqrt(x[lane]); });
}
inline bool any_positive(Floats x) {
  int count = 0;
  for (int lane = 0; lane < kLanes; ++lane) count += x[lane] > 0;
  return count > 0;
}

struct Vecs {
  Floats x{}, y{}, z{};

  static Vecs of(const Vec& a) { return {splat(a[0]), splat(a[1]), splat(a[2])}; }
  void set(int lane, const Vec& a) { x[lane] = a[0], y[lane] = a[1], z[lane] = a[2]; }
  Vecs operator+(const Vecs& b) const { return {x + b.x, y + b.y, z + b.z}; }
  Vecs operator-(const Vecs& b) const { return {x - b.x, y - b.y, z - b.z}; }
  Vecs operator*(const Vecs& b) const { return {x * b.x, y * b.y, z * b.z}; }
  Vecs operator*(Floats k) const { return {x * k, y * k, z * k}; }
};
inline Floats dot(const Vecs& a, const Vecs& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vecs normalized(const Vecs& a) { return a * (1 / root(dot(a, a))); }

// A lane holds a ray if its weight is above 0.
struct Rays {
  Vecs origin, direction;
  Floats weight{};
};

template <int kPackets>
class PacketTracer {
 public:
  template <class T>
  using Each = std::array<T, kPackets>;

  explicit PacketTracer(const World& world) : world_(world) {}

  // Adds what the rays see to the colours.
  void see(const Each<Rays>& rays, Each<Vecs>& colors, int depth) {
    Each<Points> points;
    bool has_hit = false;
    for (int k = 0; k < kPackets; ++k) ask(k, rays[k].origin, rays[k].direction, rays[k].weight > 0 ? splat(kFar) : splat(kNone));
    trace(depth, false);
    for (int k = 0; k < kPackets; ++k) {
      find_points(rays[k], queries_[k], points[k]);
      colors[k] = colors[k] + Vecs::of(world_.background) * (rays[k].weight - points[k].weight);
      colors[k] = colors[k] + points[k].diffuse * (points[k].weight * kAmbient);
      has_hit = has_hit || any_positive(points[k].weight);
    }
    if (!has_hit) return;
    for (const auto& [position, color] : world_.lights) add_light(points, Vecs::of(position), Vecs::of(color), colors, depth);
    if (depth < kLastDepth) bounce(rays, points, colors, depth);
  }

 private:
  // The end of a ray that Embree is to ignore.
  static constexpr float kNone = -1;

  struct Points {
    Vecs position, gap, normal, mirrored, diffuse;
    Floats weight{}, side{}, specular{}, shininess{}, transmit{}, ior{};
  };

  void ask(int packet, const Vecs& origin, const Vecs& direction, Floats end) {
    RTCRay16& ray = queries_[packet].ray;
    store(ray.org_x, origin.x), store(ray.org_y, origin.y), store(ray.org_z, origin.z);
    store(ray.dir_x, direction.x), store(ray.dir_y, direction.y), store(ray.dir_z, direction.z);
    store(ray.tnear, Floats{}), store(ray.tfar, end);
    std::fill_n(ray.mask, kLanes, ~0U);
  }

  // Eye rays and their shadow rays are coherent, and go as one stream if there are several packets.
  void trace(int depth, bool any_hit_will_do) {
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    if (depth == 1) context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
    if (!any_hit_will_do) {
      for (RTCRayHit16& query : queries_) std::fill_n(query.hit.geomID, kLanes, RTC_INVALID_GEOMETRY_ID);
    }
    if (depth == 1 && kPackets > 1) {
      void* first = queries_.data();
      if (any_hit_will_do) rtcOccludedNM(world_.scene, &context, static_cast<RTCRayN*>(first), kLanes, kPackets, sizeof(RTCRayHit16));
      else rtcIntersectNM(world_.scene, &context, static_cast<RTCRayHitN*>(first), kLanes, kPackets, sizeof(RTCRayHit16));
      return;
    }
    for (RTCRayHit16& query : queries_) {
      const auto valid = load(query.ray.tfar) >= 0;
      const int* lanes = static_cast<const int*>(static_cast<const void*>(&valid));
      if (any_hit_will_do) rtcOccluded16(lanes, world_.scene, &context, &query.ray);
      else rtcIntersect16(lanes, world_.scene, &context, &query);
    }
  }

  void find_points(const Rays& rays, const RTCRayHit16& found, Points& points) const {
    const RTCHit16& hit = found.hit;
    points.weight = rays.weight * each_lane([&hit](int lane) { return hit.geomID[lane] == RTC_INVALID_GEOMETRY_ID ? 0.F : 1.F; });
    if (!any_positive(points.weight)) return;
    Vecs blend;
    points.ior = splat(1);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (points.weight[lane] <= 0) continue;
      const Material& material = world_.material(hit.geomID[lane], hit.primID[lane]);
      points.diffuse.set(lane, material.diffuse);
      points.specular[lane] = material.specular, points.shininess[lane] = material.shininess;
      points.transmit[lane] = material.transmit, points.ior[lane] = material.ior;
      if (!world_.normals.empty()) blend.set(lane, world_.smooth_normal(hit.geomID[lane], hit.primID[lane], hit.u[lane], hit.v[lane]));
    }
    const auto if_hit = [&points](const float* values) { return points.weight > 0 ? load(values) : splat(1); };
    const Floats t = if_hit(found.ray.tfar);
    const Vecs outward = normalized(Vecs{if_hit(hit.Ng_x), if_hit(hit.Ng_y), if_hit(hit.Ng_z)});
    points.side = dot(outward, rays.direction) < 0 ? splat(1) : splat(-1);
    const Vecs facing = outward * points.side;
    const Floats lean = dot(blend, facing), flat = lean == 0 ? splat(1) : splat(0);
    points.normal = normalized(blend * lean + facing * flat);
    points.position = rays.origin + rays.direction * t;
    points.gap = facing * (kOffset * (t + root(dot(points.position, points.position))));
    points.mirrored = rays.direction - points.normal * (2 * dot(rays.direction, points.normal));
  }

  void add_light(const Each<Points>& points, const Vecs& position, const Vecs& color, Each<Vecs>& colors, int depth) {
    Each<Floats> lambert, phong, ends;
    for (int k = 0; k < kPackets; ++k) {
      const Vecs offset = position - points[k].position;
      const Floats distance = root(dot(offset, offset));
      const Vecs to_light = offset * (1 / distance);
      lambert[k] = dot(points[k].normal, to_light), phong[k] = dot(points[k].mirrored, to_light);
      ends[k] = lambert[k] * points[k].weight > 0 ? distance : splat(kNone);
      ask(k, points[k].position + points[k].gap, to_light, ends[k]);
    }
    if (std::none_of(ends.begin(), ends.end(), any_positive)) return;
    const Each<Floats> passing = light_passing(ends, depth);
    for (int k = 0; k < kPackets; ++k) {
      const Floats share = passing[k] * points[k].weight, cosine = phong[k] > 0 ? phong[k] : Floats{};
      colors[k] = colors[k] + color * points[k].diffuse * (share * lambert[k]);
      if (!any_positive(share * points[k].specular * cosine)) continue;
      const Floats base = cosine + 1e-9F, exponent = points[k].shininess;
      const Floats logarithm = exponent * each_lane([&base](int lane) { return std::log(base[lane]); });
      const Floats lobe = each_lane([&logarithm](int lane) { return std::exp(std::max(logarithm[lane], -50.F)); });
      colors[k] = colors[k] + color * (cosine > 0 ? share * points[k].specular * lobe : Floats{});
    }
  }

  // The share of light that passes along each of the shadow rays that have been asked for.
  Each<Floats> light_passing(const Each<Floats>& ends, int depth) {
    Each<Floats> passing;
    if (!world_.has_glass) trace(depth, true);
    for (int k = 0; k < kPackets; ++k) passing[k] = load(queries_[k].ray.tfar) >= 0 ? splat(1) : Floats{};
    for (bool goes_on = world_.has_glass; goes_on;) {
      trace(depth, false);
      goes_on = false;
      for (int k = 0; k < kPackets; ++k) {
        auto& [ray, hit] = queries_[k];
        for (int lane = 0; lane < kLanes; ++lane) {
          const bool is_hit = hit.geomID[lane] != RTC_INVALID_GEOMETRY_ID;
          if (is_hit) passing[k][lane] *= world_.material(hit.geomID[lane], hit.primID[lane]).transmit;
          const bool is_through = is_hit && passing[k][lane] > 0;
          ray.tnear[lane] = is_through ? ray.tfar[lane] + kOffset * ends[k][lane] : 0;
          ray.tfar[lane] = is_through ? ends[k][lane] : -1;
          goes_on = goes_on || is_through;
        }
      }
    }
    return passing;
  }

  void bounce(const Each<Rays>& rays, const Each<Points>& points, Each<Vecs>& colors, int depth) {
    Each<Rays> reflected, refracted;
    for (int k = 0; k < kPackets; ++k) {
      const Points& at = points[k];
      if (!any_positive(at.weight)) continue;
      const Floats eta = at.side > 0 ? 1 / at.ior : at.ior, cos_in = -dot(rays[k].direction, at.normal);
      const Floats cos_out_squared = 1 - eta * eta * (1 - cos_in * cos_in);
      const Floats transmit = cos_out_squared > 0 ? at.transmit : Floats{};
      const Floats cos_out = root(cos_out_squared > 0 ? cos_out_squared : Floats{});
      reflected[k] = {at.position + at.gap, at.mirrored, at.weight * (at.specular + at.transmit - transmit)};
      refracted[k] = {at.position - at.gap, rays[k].direction * eta + at.normal * (eta * cos_in - cos_out), at.weight * transmit};
    }
    for (const Each<Rays>* next : {&reflected, &refracted}) {
      if (std::any_of(next->begin(), next->end(), [](const Rays& own) { return any_positive(own.weight); })) see(*next, colors, depth + 1);
    }
  }

  const World& world_;
  Each<RTCRayHit16> queries_{};
};
