namespace AuctionPlatform.Server.Access;

/// <summary>
/// The OpenID Connect provider through which staff sign in. A class, not a record, so that printing it cannot show
/// the secret.
/// </summary>
public sealed class SignOnSettings
{
    /// <exception cref="StartupException">One is missing or malformed.</exception>
    public SignOnSettings(string? authority, string? clientId, string? secret)
    {
        if (string.IsNullOrEmpty(authority) || string.IsNullOrEmpty(clientId) || string.IsNullOrEmpty(secret))
        {
            throw new StartupException(
                "Single sign-on needs all of --oidc-authority, --oidc-client-id and the variable AUCTION_OIDC_SECRET."
            );
        }

        if (!Uri.TryCreate(authority.Trim(), UriKind.Absolute, out var url) || !IsProvider(url))
        {
            throw new StartupException(
                "--oidc-authority must be the provider's issuer, such as https://login.example.com/realms/staff. "
                    + "Plain http:// is taken only on loopback."
            );
        }

        Authority = url;
        ClientId = clientId;
        Secret = secret;
    }

    internal Uri Authority { get; }

    internal string ClientId { get; }

    internal string Secret { get; }

    private static bool IsProvider(Uri url)
    {
        var isProtected = url.Scheme == "https" || url is { Scheme: "http", IsLoopback: true };
        return isProtected && url is { UserInfo: "", Query: "", Fragment: "" };
    }
}
