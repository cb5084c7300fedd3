// RUN: ogc-opt %s --convert-lanes-to-llvm | filecheck %s

builtin.module attributes {graph.lowered_to = "convert-memory-to-llvm"} {
  func.func @f(%base: !llvm.ptr, %x: f32, %bits: i16, %indices: vector<16xi32>) {
    // CHECK: %[[ONE_LANE:[\w.-]+]] = llvm.insertelement %x,
    // CHECK-NEXT: %all = llvm.shufflevector %[[ONE_LANE]], %[[ONE_LANE]] [0, 0, 0,
    %all = lanes.splat %x : f32 -> vector<16xf32>
    // CHECK-NEXT: %mask = llvm.bitcast %bits : i16 to vector<16xi1>
    %mask = lanes.bitcast %bits : i16 -> vector<16xi1>
    // CHECK-NEXT: %[[ZEROS:[\w.-]+]] = llvm.mlir.constant(dense<0.0
    // CHECK-NEXT: %near = "llvm.intr.masked.load"(%base, %mask, %[[ZEROS]])
    %near = lanes.load %base mask %mask : !llvm.ptr, vector<16xi1> -> vector<16xf32>
    // CHECK:      %[[INDEX:[\w.-]+]] = "llvm.extractelement"(%indices, %[[LANE:[\w.-]+]])
    // CHECK-NEXT: %[[WORD:[\w.-]+]] = arith.extui %[[INDEX]]
    // CHECK-NEXT: %[[ADDRESS:[\w.-]+]] = llvm.getelementptr %base[%[[WORD]]] {{.*}}, f32
    // CHECK-NEXT: %[[ITEM:[\w.-]+]] = llvm.load %[[ADDRESS]]
    // CHECK-NEXT: llvm.insertelement %[[ITEM]], %{{[\w.-]+}}[%[[LANE]] : i32]
    // CHECK-COUNT-15: llvm.insertelement
    %far = lanes.gather %base[%indices] : !llvm.ptr, vector<16xi32> -> vector<16xf32>
    // CHECK-NEXT: %less = "llvm.fcmp"(%all, %far) <{predicate = 4 : i64}>
    %less = lanes.compare lt %all, %far : vector<16xf32> -> vector<16xi1>
    // CHECK-NEXT: %wide = llvm.zext %indices : vector<16xi32> to vector<16xi64>
    %wide = lanes.cast %indices {unsigned} : vector<16xi32> -> vector<16xi64>
    // CHECK: llvm.getelementptr %base{{.*}}, !llvm.array<3 x f32>
    %column = lanes.gather %base[%indices] {stride = 3 : i64} : !llvm.ptr, vector<16xi32> -> vector<16xf32>
    // CHECK: llvm.vector.reduce.smin.v16i32
    %least = lanes.extreme %indices : vector<16xi32> -> i32
    func.return
  }
}
