using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace AuctionPlatform.Server.Cluster;

/// <summary>
/// Mutual TLS with nothing to set up: every node derives the same key from the cluster's secret, and trusts that key
/// alone.
/// </summary>
internal static class ClusterTls
{
    private const string Name = "auction-cluster";

    public static void Apply(TlsOptions options, byte[] clusterSecret)
    {
        var certificate = Certificate(clusterSecret);
        var publicKey = certificate.PublicKey.ExportSubjectPublicKeyInfo();
        options.LocalCertificate = certificate;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = Name;

        // The handshake proves that the peer holds the private key. Names and dates would add nothing.
        options.RemoteCertificateValidation = (peer, _, _) =>
            peer.PublicKey.ExportSubjectPublicKeyInfo().AsSpan().SequenceEqual(publicKey);
    }

    internal static X509Certificate2 Certificate(byte[] clusterSecret)
    {
        var scalar = HKDF.DeriveKey(
            HashAlgorithmName.SHA256,
            clusterSecret,
            outputLength: 32,
            info: "cluster tls key"u8.ToArray()
        );
        scalar[0] &= 0x7F; // Keeps it below the curve's order.
        using var key = ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = scalar });
        using var signed = new CertificateRequest($"CN={Name}", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UnixEpoch,
            DateTimeOffset.UnixEpoch.AddYears(1000)
        );

        // Windows' TLS takes only a key that was imported.
        return X509CertificateLoader.LoadPkcs12(signed.Export(X509ContentType.Pkcs12), password: null);
    }
}
