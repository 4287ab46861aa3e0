name: exprloom
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
