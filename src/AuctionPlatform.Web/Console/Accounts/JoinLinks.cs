using AuctionPlatform.Server;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Accounts;

/// <summary>The links that an operator is shown: to the public address, or else to where the operator is.</summary>
internal sealed class JoinLinks(Visit visit, NodeSettings settings)
{
    public string Of(string invitation)
    {
        var request = visit.Context.Request;
        var isUsable = Uri.TryCreate($"{request.Scheme}://{request.Host}", UriKind.Absolute, out var here);
        var site = settings.PublicUrl ?? (isUsable ? here! : new(NodeSettings.DefaultUrl));
        return InvitationLinks.Of(site, invitation);
    }
}
