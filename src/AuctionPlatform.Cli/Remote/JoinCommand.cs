using System.CommandLine;
using AuctionPlatform.Domain.Accounts;

namespace AuctionPlatform.Cli;

internal static class JoinCommand
{
    public static Command Create()
    {
        var invitation = new Argument<string>("invitation")
        {
            Description = "The invitation, or its link, which also names the node.",
        };
        var command = new Command("join", "Redeem an invitation, and print your key.") { invitation };
        var server = new ServerFlags(command)
        {
            ImpliedUrl = parsed => InvitationLinks.SiteIn(parsed.GetValue(invitation)!)?.AbsoluteUri,
        };
        return server
            .Bind(command, call => RunAsync(call, call.Get(invitation)), needsKey: false)
            .WithExamples("auction join 'https://auction.example.com/join?invitation=invitation.bidder.acme.5f0c'");
    }

    private static async Task RunAsync(ServerCall call, string invitation)
    {
        var joined = await call.Client.RedeemInvitationAsync(invitation, call.Cancel);
        call.Print(joined, () =>
            TerminalText.Lines([
                $"You have joined as the {Account.Noun(joined.Role)} '{joined.Id}'.",
                "Keep this key, which cannot be shown again:",
                joined.Key,
            ])
        );
    }
}
