using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Accounts;

internal static class AccountSteps
{
    public static AuctionClient Anyone(this TestNode node) => new(node.Url, key: null);

    public static Task<AccountView> InviteAsync(this TestNode node, Role role = Role.Bidder) =>
        node.Operator.CreateAccountAsync(role, new(TestNode.NewId("guest")) { Invite = true });

    /// <summary>An account whose key no operator has seen.</summary>
    public static async Task<TestAccount> JoinAsync(this TestNode node, Role role = Role.Bidder)
    {
        var joined = await node.Anyone().RedeemInvitationAsync((await node.InviteAsync(role)).Invitation!);
        return new(joined.Id, joined.Key, node.ClientFor(joined.Key));
    }

    public static async Task<string> OpenRoundAsync(this AuctionClient host) =>
        (await host.CreateRoundAsync(TestNode.Round(3, 2, 1))).Id;

    /// <summary>Each item about the subject, as "by action".</summary>
    public static async Task<string[]> DeedsAsync(this AuctionClient reader, string? subject) =>
        [.. (await reader.GetActivityAsync(subject)).Items.Select(item => $"{item.By} {item.Action}")];
}
