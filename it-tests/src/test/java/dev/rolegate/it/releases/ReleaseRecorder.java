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
    Release release = new Release(Release.ROOT.resolve(System.getProperty("release.name")));

    // What has been recorded stays as it is.
    Release draft = new Release(Scratch.folder());
    if (!Files.exists(release.folder())) {
      recordStates(jar, draft);
    }
    if (!Files.exists(release.surface())) {
      Files.write(draft.surface(), Surface.of(jar));
    }
    if (!Files.exists(release.javaApi())) {
      JavaApi.extract(jar, draft.javaApi());
    }
    assertThat(draft.folder()).as("what is left to record of " + release).isNotEmptyDirectory();
    Files.createDirectories(release.folder());
    for (Path file : Scratch.tree(draft.folder())) {
      if (Files.isRegularFile(file)) {
        Files.copy(file, release.folder().resolve(file.getFileName()));
      }
    }
  }

  private static void recordStates(Path jar, Release draft) throws IOException {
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
  }
}
