# The other tests of this folder need podman, and run.sh runs them. A program that is built without
# the sanitizers cannot link a library that has them.
if(NOT FARLIGHT_SANITIZE AND NOT FARLIGHT_FUZZ)
  add_python_test(test_install)
endif()
