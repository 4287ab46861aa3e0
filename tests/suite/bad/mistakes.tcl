2 * (3 + 4
x + 1
sine($x) + SQRT(4)
hypot(1)
sin 30
2.0 ^ 3
$x = 2
3,5 * 2
$x² + 1
“a” eq "a"
"abc + 1
{abc + 1
$x ? 1
$widht * 2
"abc" + 1
1 / 0
[clock seconds] + 1
08 + 1
sqrt(-1)
1 and 2
