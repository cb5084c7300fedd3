// RUN: ogc-opt %s --lower-graphs | filecheck %s

// CHECK: graph.knobs = [{setting = "priority_update", label = "s1"
builtin.module attributes {graph.lowered_to = "lower-entries"} {
  func.func @f(%g: !graph.edgeset<f64>, %arc: i64, %ends: !graph.list<i32>) {
    // CHECK:      %weights = rt.field %{{.*}}[edges.weights]
    // CHECK-NEXT: %[[AT:\w+]] = rt.offset %weights[%arc * 8]
    // CHECK-NEXT: %w = rt.load %[[AT]] : !rt.ptr -> f64
    %w = graph.weight %g[%arc] : !graph.edgeset<f64> -> f64
    // CHECK:      %numbers = rt.field %{{.*}}[edges.numbers]
    // CHECK-NEXT: %[[AT:\w+]] = rt.offset %numbers[%arc * 4]
    // CHECK-NEXT: %e = rt.load %[[AT]] : !rt.ptr -> i32
    %e = graph.number %g[%arc] : !graph.edgeset<f64>
    // CHECK: rt.field %context[call.num_edges]
    %count = graph.count_numbers
    // CHECK: %knob = rt.call "ogc_knob"
    // CHECK: %safe = arith.cmpi ne, %knob
    %safe = graph.non_negative %g for "s1" : !graph.edgeset<f64>
    // CHECK: rt.call "ogc_build"(%ends.struct, %ends.struct_1, %null,
    %built = graph.build_edges %ends, %ends -> !graph.edgeset<none>
    func.return
  }
}
