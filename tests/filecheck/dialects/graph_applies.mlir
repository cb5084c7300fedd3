// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @applies(%g: !graph.edgeset<f64>, %set: !graph.vertexset, %ref: !graph.ref<i32>, %yes: i1) {
  graph.apply attributes {serial_because = "it prints"} do {
  // CHECK: graph.apply attributes {serial_because = "it prints"} do {
  ^bb0(%a: i32):
    graph.yield
    // CHECK: graph.yield
  }
  %kept = graph.apply from %set -> !graph.vertexset do {
  // CHECK: %kept = graph.apply from %set -> !graph.vertexset do {
  ^bb0(%b: i32):
    graph.yield %yes
    // CHECK: graph.yield %yes
  }
  %written = graph.apply edges %g : !graph.edgeset<f64> modifying %ref : !graph.ref<i32> -> !graph.vertexset source_filter {
  // CHECK: %written = graph.apply edges %g : !graph.edgeset<f64> modifying %ref : !graph.ref<i32> -> !graph.vertexset source_filter {
  ^bb0(%c: i32):
    graph.yield %yes
    // CHECK: graph.yield %yes
  } target_filter {
  // CHECK: } target_filter {
  ^bb0(%d: i32):
    graph.yield %yes
    // CHECK: graph.yield %yes
  } do {
  // CHECK: } do {
  ^bb0(%e: i32, %f: i32, %h: f64):
    graph.yield
    // CHECK: graph.yield
  }
  graph.apply_update_priority edges %g : !graph.edgeset<f64> from %set attributes {label = "s1", schedule = #graph.schedule<priority_update = lazy, num_buckets = 8, delta = 5.000000e-01 : f64, prefetch = "argv[2]">} do {
  // CHECK: graph.apply_update_priority edges %g : !graph.edgeset<f64> from %set attributes {label = "s1", schedule = #graph.schedule<priority_update = lazy, num_buckets = 8, delta = 5.000000e-01 : f64, prefetch = "argv[2]">} do {
  ^bb0(%src: i32, %dst: i32, %weight: f64):
    graph.yield
    // CHECK: graph.yield
  }
  func.return
}
