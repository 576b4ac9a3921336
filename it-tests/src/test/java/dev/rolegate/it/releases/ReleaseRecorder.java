package dev.rolegate.it.releases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.ScriptedStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What {@code it-tests/record-release} runs. Its name keeps it out of the suite. */
class ReleaseRecorder {
  @Test
  void record() throws IOException {
    Path jar = Path.of(System.getProperty("release.jar"));
    Path folder = Release.ROOT.resolve(System.getProperty("release.name"));
    assertThat(folder).as("a release is recorded once").doesNotExist();

    Release draft = new Release(Scratch.folder());
    try (Postgres postgres = new Postgres()) {
      for (Engine engine : Engine.values()) {
        try (ScriptedStore remote = new ScriptedStore()) {
          Engine.State state = engine.empty(postgres);
          new SampleState(state, jar, remote).fill().write(engine.file(draft, ".json"));
          assertThat(state.emptyTables())
              .as("the tables that SampleState must also fill")
              .isEmpty();
          state.save(draft);
        }
      }
    }
    Files.createDirectories(folder);
    for (Path file : Scratch.tree(draft.folder())) {
      if (Files.isRegularFile(file)) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
  }
}
