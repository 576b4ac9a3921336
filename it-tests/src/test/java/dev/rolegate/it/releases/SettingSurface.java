package dev.rolegate.it.releases;

import dev.rolegate.it.support.Unchecked;
import java.io.DataInputStream;
import java.lang.reflect.AccessibleObject;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javassist.bytecode.ClassFile;
import javassist.bytecode.ConstPool;

/**
 * A build's variables and the keys of its configuration file, as lines of a {@link Surface}. No
 * command prints them all, so they are read from its classes.
 */
final class SettingSurface {
  private static final String CONFIG = "dev.rolegate.gateway.config.";

  private SettingSurface() {}

  static List<String> of(Path jar) {
    List<String> lines = new ArrayList<>();
    Unchecked.run(() -> addSettings(jar, lines));
    Unchecked.run(() -> addOtherVariables(jar, lines));
    return lines;
  }

  private static void addSettings(Path jar, List<String> lines) throws Exception {
    try (URLClassLoader build = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
      Class<?> setting = build.loadClass(CONFIG + "Setting");
      for (Object each : setting.getEnumConstants()) {
        lines.add("variable " + opened(setting.getDeclaredMethod("variable")).invoke(each));
        lines.add("configuration " + opened(setting.getDeclaredMethod("key")).invoke(each));
      }
      Class<?> stores = build.loadClass(CONFIG + "StoresSection");
      for (Object key : (List<?>) opened(stores.getDeclaredField("KEYS")).get(null)) {
        lines.add("configuration stores.NAME." + key);
      }
    }
  }

  /** The string constants that are a variable's name and no more. */
  private static void addOtherVariables(Path jar, List<String> lines) throws Exception {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry :
          zip.stream().filter(each -> each.getName().matches("dev/rolegate/.*\\.class")).toList()) {
        ConstPool pool =
            new ClassFile(new DataInputStream(zip.getInputStream(entry))).getConstPool();
        for (int i = 1; i < pool.getSize(); i++) {
          if (pool.getTag(i) == ConstPool.CONST_String
              && pool.getStringInfo(i).matches("(ROLEGATE|AWS|XDG)_[A-Z_]+")) {
            lines.add("variable " + pool.getStringInfo(i));
          }
        }
      }
    }
  }

  private static <T extends AccessibleObject> T opened(T member) {
    member.setAccessible(true);
    return member;
  }
}
