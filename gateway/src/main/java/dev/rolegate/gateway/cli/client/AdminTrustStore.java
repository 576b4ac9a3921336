package dev.rolegate.gateway.cli.client;

import dev.rolegate.gateway.wire.tls.Certificates;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;

/** Whom the command line trusts to be the admin port, when a file of certificates says so. */
record AdminTrustStore(Certificates certificates) {

  void applyTo(HttpsURLConnection https) {
    https.setSSLSocketFactory(Certificates.socketFactory(certificates.trust()));
    https.setHostnameVerifier((host, session) -> isPinned(session));
  }

  /**
   * Asked only when the name does not match. The gateway's very own certificate is good under any
   * name.
   */
  private boolean isPinned(SSLSession session) {
    try {
      return certificates.all().get(0).equals(session.getPeerCertificates()[0]);
    } catch (SSLPeerUnverifiedException e) {
      return false;
    }
  }
}
