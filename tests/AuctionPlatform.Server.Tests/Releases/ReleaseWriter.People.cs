using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Access;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Trustees;
using Microsoft.Extensions.DependencyInjection;

namespace AuctionPlatform.Server.Tests.Releases;

// This part holds the accounts.
public sealed partial class ReleaseWriter
{
    private async Task RegisterAsync(TestNode node)
    {
        foreach (var id in Bidders)
        {
            _keys[id] = (await node.Operator.CreateBidderAsync(id, $"{id} & \"Söhne\"")).Key!;
        }

        _keys["acme"] = (await node.Operator.RotateKeyAsync("acme")).Key!;
        await File.WriteAllTextAsync(PathOf("acme.key"), _keys["acme"]);
        await node.Operator.SuspendAsync("acme");
        await node.Operator.ResumeAsync("acme");
        await node.Operator.RenameAccountAsync(Role.Bidder, "bolt", "Bolt Roads");
        await node.Operator.CreateAccountAsync(Role.Bidder, new("gone", "Gone Ltd") { Email = "gone@example.com" });
        await node.Operator.EraseAccountAsync(Role.Bidder, "gone");
        await node.Operator.DeleteAuditorAsync((await node.Operator.CreateAuditorAsync("auditor")).Id);
        var webhook = await node.Operator.RegisterWebhookAsync(new($"{node.Url}", ["award.voided"]) { Batch = 10 });
        await node.Operator.DeleteWebhookAsync(webhook.Id);
    }

    /// <summary>As the console does it, for a trustee that makes its key in the browser.</summary>
    private static async Task InviteTrusteeAsync(TestNode node)
    {
        var services = node.Node.Services;
        var root = new Caller(Role.Operator, Account.RootOperator, new(0));
        var invited = await services
            .GetRequiredService<TrusteeService>()
            .InviteAsync(root, new("invited"), idempotencyKey: null);
        using var trustee = new Audit.Trustee("example.org/invited", new byte[Audit.Trustee.SecretBytes]);
        var joined = await services
            .GetRequiredService<KeyService>()
            .RedeemAsync(invited.Value!.Invitation!, $"{trustee.PublicKey}");
        Assert.Null(joined.Refusal);
    }
}
