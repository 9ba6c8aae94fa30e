# A lit terrain with labelled axes and a cloud of balls, turned about its upright axis.
suppressMessages(library(rgl))
invisible(open3d(windowRect = c(0, 0, 960, 720)))

steps <- seq(-4, 4, length.out = 160)
heights <- outer(steps, steps, function(x, y) cos(x) * sin(1.5 * y) / (1 + (x^2 + y^2) / 8))
persp3d(steps, steps, heights, col = "tan", xlab = "east", ylab = "north", zlab = "height")
turns <- seq(0, 6 * pi, length.out = 180)
spheres3d(turns / 5 * cos(turns), turns / 5 * sin(turns), 1 - turns / 30,
          radius = 0.13, col = heat.colors(180))

frames <- as.integer(Sys.getenv("FRAMES"))
first <- par3d("userMatrix")
seconds <- system.time(for (frame in seq_len(frames)) {
  par3d(userMatrix = rotate3d(first, frame / 40, 0, 0, 1))
})[["elapsed"]]
cat("TIME", 1000 * seconds / frames, "ms\n")
rgl.snapshot(Sys.getenv("PICTURE"))
