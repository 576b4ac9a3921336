package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Location;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The multipart uploads that transfers have started and not finished. Every method blocks. */
public record TransferUploads(Database database) {
  /**
   * One upload.
   *
   * @param run the run that started it
   * @param uploadId null until the store has responded
   * @param tagging set just before the upload is completed, if the object has tags
   */
  public record Upload(
      String id,
      String run,
      Location location,
      String key,
      @Nullable String uploadId,
      @Nullable String tagging) {
    public Upload known(String answered, @Nullable String tags) {
      return new Upload(id, run, location, key, answered, tags);
    }
  }

  public void save(Upload upload) {
    database.execute(
        "INSERT INTO transfer_uploads (id, run, store, name_in_store, object_key, upload_id,"
            + " tagging) VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET upload_id ="
            + " excluded.upload_id, tagging = excluded.tagging",
        upload.id(),
        upload.run(),
        upload.location().store(),
        upload.location().name(),
        upload.key(),
        upload.uploadId(),
        upload.tagging());
  }

  public void remove(Upload upload) {
    database.execute("DELETE FROM transfer_uploads WHERE id = ?", upload.id());
  }

  public List<Upload> in(String store) {
    return database.select(
        row ->
            new Upload(
                row.text("id"),
                row.text("run"),
                row.location(),
                row.text("object_key"),
                row.optionalText("upload_id"),
                row.optionalText("tagging")),
        "SELECT * FROM transfer_uploads WHERE store = ?",
        store);
  }
}
