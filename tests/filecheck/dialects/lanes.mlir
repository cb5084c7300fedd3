// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @f(%base: !rt.ptr, %x: f32, %bits: i16) {
  %all = lanes.splat %x : f32 -> vector<16xf32>
  // CHECK: %all = lanes.splat %x : f32 -> vector<16xf32>
  %mask = lanes.bitcast %bits : i16 -> vector<16xi1>
  // CHECK: %mask = lanes.bitcast %bits : i16 -> vector<16xi1>
  %row = lanes.load %base mask %mask : !rt.ptr, vector<16xi1> -> vector<16xi32>
  // CHECK: %row = lanes.load %base mask %mask : !rt.ptr, vector<16xi1> -> vector<16xi32>
  %far = lanes.gather %base[%row] : !rt.ptr, vector<16xi32> -> vector<16xf32>
  // CHECK: %far = lanes.gather %base[%row] : !rt.ptr, vector<16xi32> -> vector<16xf32>
  %less = lanes.compare lt %all, %far : vector<16xf32> -> vector<16xi1>
  // CHECK: %less = lanes.compare lt %all, %far : vector<16xf32> -> vector<16xi1>
  %wide = lanes.cast %row {unsigned} : vector<16xi32> -> vector<16xi64>
  // CHECK: %wide = lanes.cast %row {unsigned} : vector<16xi32> -> vector<16xi64>
  %best = lanes.extreme %all {greatest} : vector<16xf32> -> f32
  // CHECK: %best = lanes.extreme %all {greatest} : vector<16xf32> -> f32
  func.return
}
