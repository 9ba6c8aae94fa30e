// A flange with bolt holes and domed nuts.
$fn = 32;
$vpt = [0, 0, 5];
$vpr = [55, 0, 35];
$vpd = 200;

module around(count, radius) {
    for (i = [1:count]) rotate(360 * i / count) translate([radius, 0, 0]) children();
}

difference() {
    color("slategray") cylinder(r = 40, h = 9);
    translate([0, 0, -1]) cylinder(r = 14, h = 20);
    around(3, 28) translate([0, 0, -1]) cylinder(r = 5, h = 20);
}
color("gold") rotate(60) around(3, 28) translate([0, 0, 10]) sphere(6);
