package dev.rolegate.it.releases;

import dev.rolegate.it.support.Program;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.Modifier;
import javassist.NotFoundException;
import javassist.bytecode.ClassFile;
import javassist.bytecode.MethodInfo;

/**
 * The Java members that other programs may use: the two libraries and the gateway's entry points.
 */
final class JavaApi {
  private static final Pattern CLASSES =
      Pattern.compile(
          "dev/rolegate/(authz/.*|s3/.*|gateway/(config/.*|(cli/Main|server/Gateway)(\\$.*)?))\\.class");

  private JavaApi() {}

  /** Writes a jar of those members' signatures, without code. */
  static Path extract(Path build, Path signatures) {
    return extract(build, signatures, type -> {});
  }

  /** The same, with each class edited first. */
  static Path extract(Path build, Path signatures, Consumer<ClassFile> edit) {
    try (ZipFile jar = new ZipFile(build.toFile());
        ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(signatures))) {
      ClassPool pool = new ClassPool(true);
      pool.insertClassPath(build.toString());
      for (String file :
          jar.stream()
              .map(ZipEntry::getName)
              .filter(CLASSES.asMatchPredicate())
              .sorted()
              .toList()) {
        CtClass type = pool.get(file.replaceFirst("\\.class$", "").replace('/', '.'));
        if (isVisible(type)) {
          edit.accept(type.getClassFile());
          ZipEntry entry = new ZipEntry(file);
          entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
          out.putNextEntry(entry);
          writeSignatures(type.getClassFile(), out);
        }
      }
      return signatures;
    } catch (IOException | NotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  /** What japicmp finds that breaks a program which was written or compiled for the release. */
  static List<String> breaks(Path released, Path today) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.getClassPathEntries().add(Program.JAR.toString());
    List<String> breaks = new ArrayList<>();
    for (JApiClass type :
        new JarArchiveComparator(options)
            .compare(
                new JApiCmpArchive(released.toFile(), "released"),
                new JApiCmpArchive(today.toFile(), "today"))) {
      String name = type.getFullyQualifiedName();
      Stream.<JApiCompatibility>concat(
              Stream.of(type, type.getSuperclass()), type.getInterfaces().stream())
          .forEach(each -> note(breaks, name, each));
      type.getConstructors().forEach(each -> note(breaks, name + ".new", each));
      type.getMethods().forEach(each -> note(breaks, name + "." + each.getName(), each));
      type.getFields().forEach(each -> note(breaks, name + "." + each.getName(), each));
    }
    return breaks;
  }

  private static void note(List<String> breaks, String name, JApiCompatibility member) {
    member.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> breaks.add(name + " " + change.getType()));
  }

  private static boolean isVisible(CtClass type) throws NotFoundException {
    CtClass outer = type.getDeclaringClass();
    return isVisible(type.getModifiers()) && (outer == null || isVisible(outer));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  private static void writeSignatures(ClassFile file, OutputStream out) throws IOException {
    file.getFields().removeIf(field -> !isVisible(field.getAccessFlags()));
    file.getMethods().removeIf(method -> !isVisible(method.getAccessFlags()));
    file.getMethods().forEach(MethodInfo::removeCodeAttribute);
    // These name constants by their numbers, which compacting changes.
    file.getAttributes().removeIf(each -> each.getName().matches("BootstrapMethods|Record"));
    file.compact();
    file.write(new DataOutputStream(out));
  }
}
