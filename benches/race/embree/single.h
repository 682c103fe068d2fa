// Whitted's algorithm on Embree's calls for single rays.
#pragma once
#include "world.h"

class SingleTracer {
 public:
  explicit SingleTracer(const World& world) : world_(world) { rtcInitIntersectContext(&context_); }

  Vec see(const Vec& origin, const Vec& direction, int depth) {
    RTCRayHit found = query(origin, direction, 0, kFar);
    if (!intersect(found)) return world_.background;
    const Material& material = world_.material(found.hit.geomID, found.hit.primID);
    const Vec point = origin + direction * found.ray.tfar;
    const Vec outward = normalized({found.hit.Ng_x, found.hit.Ng_y, found.hit.Ng_z});
    const bool is_entering = dot(outward, direction) < 0;
    const Vec facing = outward * (is_entering ? 1.F : -1.F);
    const Vec normal = shading_normal(found.hit, facing);
    const Vec gap = facing * (kOffset * (found.ray.tfar + std::sqrt(dot(point, point))));
    const float cos_in = -dot(direction, normal);
    const Vec mirrored = direction + normal * (2 * cos_in);

    Vec seen = material.diffuse * kAmbient;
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
    if (depth == kLastDepth) return seen;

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
    const Vec blend = world_.smooth_normal(hit.geomID, hit.primID, hit.u, hit.v);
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
      passing *= world_.material(found.hit.geomID, found.hit.primID).transmit;
      found = query(origin, direction, found.ray.tfar + kOffset * distance, distance);
    }
    return passing;
  }

  const World& world_;
  RTCIntersectContext context_{};
};
