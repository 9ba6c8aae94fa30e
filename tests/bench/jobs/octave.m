% A lit surface with its axes, turned and captured at each step, as for a film.
graphics_toolkit ("qt");
window = figure ("position", [0, 0, 800, 600]);
[x, y, z] = peaks (72);
surf (x, y, z, "facecolor", "interp", "edgecolor", "none");
light ("position", [1, -2, 3]);
lighting gouraud;
title ("Three hills");
ylabel ("north");
drawnow ();
pause (0.5);

frames = str2double (getenv ("FRAMES"));
started = tic ();
for frame = 1:frames
  view (2 * frame - 50, 30);
  drawnow ();
  shot = getframe (window);
end
printf ("TIME %g ms\n", 1000 * toc (started) / frames);
imwrite (shot.cdata, getenv ("PICTURE"));
