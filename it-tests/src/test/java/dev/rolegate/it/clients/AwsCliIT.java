package dev.rolegate.it.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AwsCliIT extends OnEveryStore {
  private Program.Result aws(Key key, String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of("aws", "--endpoint-url", gateway.url().toString(), "--region", "us-east-1"));
    command.addAll(List.of(arguments));
    return Program.start(command, key.variables()).finish();
  }

  @Test
  void aWorkingDay() throws IOException {
    Program.assumeInstalled("aws");
    Key key = gateway.admin().keyWith("storage.editor", "project/default");
    String name = Scratch.name();
    String root = "s3://" + name;
    Path large = Scratch.file("large", Scratch.bytes(100_000_000));
    Path tree = Scratch.folder();
    List<String> files = List.of("a b+c.txt", "deep/er/50%.csv", "empty", "表/é.txt");
    for (String file : files) {
      Files.createDirectories(tree.resolve(file).getParent());
      Files.writeString(tree.resolve(file), file.equals("empty") ? "" : file);
    }
    Path back = Scratch.folder();

    aws(key, "s3", "mb", root).ok();
    aws(key, "s3", "cp", large.toString(), root + "/large").ok();
    aws(key, "s3", "sync", tree.toString(), root + "/tree").ok();
    assertThat(aws(key, "s3", "sync", tree.toString(), root + "/tree").ok())
        .as("a second sync")
        .isEmpty();
    assertThat(aws(key, "s3", "ls", root + "/").ok()).contains("PRE tree/", "100000000 large");
    aws(key, "s3", "mv", root + "/large", root + "/tree/moved").ok();
    aws(key, "s3", "sync", root, back.toString()).ok();

    assertThat(Files.mismatch(back.resolve("tree/moved"), large)).isEqualTo(-1);
    assertThat(back.resolve("large")).doesNotExist();
    files.forEach(
        file ->
            assertThat(back.resolve("tree").resolve(file))
                .hasSameBinaryContentAs(tree.resolve(file)));

    aws(key, "s3", "rm", "--recursive", root).ok();
    aws(key, "s3", "rb", root).ok();
    assertThat(aws(key, "s3", "ls").ok()).contains(bucket).doesNotContain(name);
    Stream.of(large, back).forEach(Scratch::delete);
  }

  @Test
  void aRefusedUploadSaysWhatIsMissing() {
    Program.assumeInstalled("aws");
    Key reader = gateway.admin().keyWith("storage.viewer", "bucket/" + bucket);
    Path file = Scratch.file("file", Scratch.bytes(7_000_000));

    site.assertUnchanged(
        bucket,
        () ->
            assertThat(aws(reader, "s3", "cp", file.toString(), "s3://" + bucket).err())
                .contains(
                    "AccessDenied",
                    "lacks storage.objects.upload on bucket/" + bucket,
                    "the smallest role that has it is storage.uploader"));
  }
}
