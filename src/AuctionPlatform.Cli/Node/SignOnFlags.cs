using System.CommandLine;
using AuctionPlatform.Server.Access;

namespace AuctionPlatform.Cli;

/// <summary>The provider of single sign-on. Its secret has no flag, which other users could see.</summary>
internal sealed class SignOnFlags
{
    private readonly Option<string?> _authority = Flags.Text(
        "--oidc-authority",
        "url",
        "The OpenID Connect provider through which staff sign in. Default: AUCTION_OIDC_AUTHORITY, or none"
    );
    private readonly Option<string?> _clientId = Flags.Text(
        "--oidc-client-id",
        "id",
        "This site's id at the provider; its secret is AUCTION_OIDC_SECRET. Default: AUCTION_OIDC_CLIENT_ID"
    );

    public Option[] Options => [_authority, _clientId];

    public SignOnSettings? Read(ParseResult call)
    {
        var shell = Shell.Of(call);
        var authority = call.GetValue(_authority) ?? shell.Variable("AUCTION_OIDC_AUTHORITY");
        var clientId = call.GetValue(_clientId) ?? shell.Variable("AUCTION_OIDC_CLIENT_ID");
        return authority is null && clientId is null
            ? null
            : new(authority, clientId, shell.Variable("AUCTION_OIDC_SECRET"));
    }
}
