// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @f(%base: !llvm.ptr, %x: f32, %mask: vector<16xi1>) {
  // CHECK: %all = lanes.splat %x : f32 -> vector<16xf32>
  %all = lanes.splat %x : f32 -> vector<16xf32>
  // CHECK: %row = lanes.load %base mask %mask : vector<16xi1> -> vector<16xi32>
  %row = lanes.load %base mask %mask : vector<16xi1> -> vector<16xi32>
  // CHECK: %far = lanes.load %base[%row] mask %mask : vector<16xi1> -> vector<16xf32>
  %far = lanes.load %base[%row] mask %mask : vector<16xi1> -> vector<16xf32>
  // CHECK: %less = lanes.compare %all "<" %far : vector<16xf32>, vector<16xf32>
  %less = lanes.compare %all "<" %far : vector<16xf32>, vector<16xf32>
  func.return
}
