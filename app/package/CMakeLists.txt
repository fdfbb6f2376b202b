# Installs the programs with their manuals and desktop files, and describes the Debian package.
include(GNUInstallDirs)
set(desktop "${PROJECT_SOURCE_DIR}/resources/desktop")
set(share "${CMAKE_INSTALL_DATADIR}")

set(programs rotascope-cli)
if(ROTASCOPE_WINDOW)
  list(APPEND programs rotascope)
  set(CPACK_PACKAGE_NAME rotascope)
  # Qt and Mesa load these at run time, so no binary names them.
  set(depends qt6-qpa-plugins libgl1-mesa-dri fonts-dejavu-core fonts-dejavu-extra)
  set(CPACK_DEBIAN_PACKAGE_PROVIDES rotascope-cli)
  set(CPACK_DEBIAN_PACKAGE_CONFLICTS rotascope-cli)
  set(CPACK_DEBIAN_PACKAGE_REPLACES rotascope-cli)
  install(FILES "${desktop}/rotascope.desktop" DESTINATION "${share}/applications")
  install(FILES "${desktop}/io.rotascope.Rotascope.metainfo.xml" DESTINATION "${share}/metainfo")
  install(FILES "${desktop}/rotascope-mime.xml" DESTINATION "${share}/mime/packages" RENAME rotascope.xml)
  install(FILES "${PROJECT_SOURCE_DIR}/resources/rotascope.svg" DESTINATION "${share}/icons/hicolor/scalable/apps")
else()
  set(CPACK_PACKAGE_NAME rotascope-cli)
endif()

if(ROTASCOPE_PYTHON)
  # The module loads in one minor version of Python.
  list(APPEND depends "python${ROTASCOPE_PYTHON_VERSION}" python3-numpy)
endif()
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)

install(TARGETS ${programs})
foreach(program IN LISTS programs)
  install(FILES completion.bash DESTINATION "${share}/bash-completion/completions" RENAME ${program})
  install(CODE "execute_process(COMMAND \"${CMAKE_CURRENT_SOURCE_DIR}/write-manual\" \"$<TARGET_FILE:${program}>\"
                  \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_MANDIR}/man1\" COMMAND_ERROR_IS_FATAL ANY)")
endforeach()
set(documents "${share}/doc/${CPACK_PACKAGE_NAME}")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" DESTINATION "${documents}" FILES_MATCHING REGEX "[.](md|png|svg)$")
install(FILES "${PROJECT_SOURCE_DIR}/README.md" "${PROJECT_SOURCE_DIR}/CHANGELOG.md" "${PROJECT_SOURCE_DIR}/CONTRIBUTING.md"
        DESTINATION "${documents}")
install(FILES "${PROJECT_SOURCE_DIR}/docs/licences.md" DESTINATION "${documents}" RENAME copyright)

set(ROTASCOPE_PACKAGER "Rotascope maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "${ROTASCOPE_PACKAGER}")
set(CPACK_PACKAGE_DESCRIPTION
    "Finds the camera orientations that best fit relative rotations from structure\nfrom motion or SLAM, proves them globally optimal by Lagrangian duality, and\nfinds the false edges that make an optimum wrong.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# CSDP for the paper's tables; the rest for linking against the library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "coinor-csdp, libsuitesparse-dev, zlib1g-dev, libsqlite3-dev, libmatio-dev, libopengv-dev")
include(CPack)
