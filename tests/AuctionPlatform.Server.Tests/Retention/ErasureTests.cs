using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.Tests.Accounts;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Releases;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.WebConsole;
using AuctionPlatform.Testing;
using Microsoft.Extensions.DependencyInjection;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Retention;

public sealed class ErasureTests(Platform platform)
{
    [Fact]
    public async Task An_erasure_leaves_no_name_address_or_key_and_keeps_the_id_its_rounds_and_its_bill()
    {
        var node = await platform.SharedNodeAsync();
        var id = TestNode.NewId("bidder");
        string[] personal =
        [
            TestNode.NewId("Name"),
            TestNode.NewId("Renamed"),
            $"first@{id}.example",
            $"second@{id}.example",
        ];
        var account = new Client.NewAccount(id, personal[0]) { Email = personal[2], Invite = true };
        var invited = await node.Operator.CreateAccountAsync(Role.Bidder, account);
        var joined = await node.Anyone().RedeemInvitationAsync(invited.Invitation!);
        var key = (await node.ClientFor(joined.Key).RotateKeyAsync(id)).Key!;
        var bidder = new TestAccount(id, key, node.ClientFor(key));
        await bidder.Client.SetEmailAsync(Role.Bidder, id, personal[3]);
        await RefusedAsync(403, "wrong_role", () => bidder.Client.RenameAccountAsync(Role.Bidder, id, "Its rival"));
        await RefusedAsync(403, "wrong_role", () => bidder.Client.EraseAccountAsync(Role.Bidder, id));
        await RefusedAsync(400, "bad_input", () => node.Operator.RenameAccountAsync(Role.Bidder, id, " "));
        (await node.RunAsync("bidders", "rename", id, personal[1])).Succeeded();
        var round = await node.SettledRoundAsync(bidder, await node.NewBidderAsync());
        Assert.Equal(personal[1], (await node.Operator.GetChargesAsync(new() { Bidder = id })).Items[0].Name);
        var series = (await node.Operator.CreateSeriesAsync(Repeating.SeriesSteps.Search())).Id;
        await bidder.Client.SetStandingBidAsync(series, new(2));
        var (bill, deeds) = (
            await node.Operator.GetBillsAsync(new() { Bidder = id }),
            await node.Operator.DeedsAsync(id)
        );
        string[] traces = [.. personal, Server.Access.Keys.Hash(key), Server.Access.Keys.Hash(invited.Invitation!)];
        Assert.Equal(traces, await FoundAsync(node, $"bidder/{id}", traces));
        var rival = new AccountLog(node.Node.Services.GetRequiredService<StreamServices>(), Role.Bidder, id);
        await rival.LoadAsync();

        (await node.RunAsync("bidders", "erase", id)).Succeeded();

        Assert.Empty(await FoundAsync(node, $"bidder/{id}", traces));
        SameJson(
            new AccountView(id, id, false) { Erased = true },
            await node.Operator.EraseAccountAsync(Role.Bidder, id)
        );
        SameJson(bill, await node.Operator.GetBillsAsync(new() { Bidder = id }));
        Assert.Equal(deeds.Append("operator bidder.erased"), await node.Operator.DeedsAsync(id));
        Assert.True((await node.Operator.ReplayAsync(round)).MatchesRecorded);
        Assert.Equal(0, (await node.Operator.DrawAsync(series)).BidCount);
        await RefusedAsync(401, "invalid_key", () => bidder.Client.ListRoundsAsync());
        await RefusedAsync(409, "account_erased", () => node.Operator.RotateKeyAsync(id));
        await RefusedAsync(409, "account_erased", () => node.Operator.SetEmailAsync(Role.Bidder, id, personal[2]));
        await RefusedAsync(409, "bidder_exists", () => node.Operator.CreateBidderAsync(id));

        // A second activation, which read the account before, must not write over the erasure.
        var late = await rival.RunAsync(() => rival.Decide(new Suspended(DateTimeOffset.UtcNow), null));
        Assert.Equal(("account_erased", null), (late?.Code, rival.Email));
    }

    [Fact]
    public async Task Staff_are_erased_even_once_removed_and_only_the_root_operator_erases_an_operator()
    {
        var node = await platform.SharedNodeAsync();
        var (desk, auditor) = (await node.JoinAsync(Role.Operator), await node.JoinAsync(Role.Auditor));
        var name = TestNode.NewId("Name");
        using var console = await Visitor.SignInAsync(node, desk.Key);
        Assert.Equal(303, (await console.PostAsync($"/auditors/{auditor.Id}/name", ("name", name))).Status);
        (await console.GetAsync($"/auditors/{auditor.Id}")).Has(200, name);
        Assert.Equal(303, (await console.PostAsync($"/auditors/{auditor.Id}/erase")).Status);
        (await console.GetAsync($"/auditors/{auditor.Id}")).Has(200, "This account was erased");
        await RefusedAsync(403, "wrong_role", () => desk.Client.EraseAccountAsync(Role.Operator, desk.Id));

        await node.Operator.RenameAccountAsync(Role.Operator, desk.Id, name);
        await node.Operator.DeleteOperatorAsync(desk.Id);
        await node.Operator.DeedsAsync(desk.Id);
        await node.Operator.EraseAccountAsync(Role.Operator, desk.Id);

        Assert.Empty(await FoundAsync(node, $"operator/{desk.Id}", [name]));
        Assert.Empty(await node.SqlAsync($"select id from auction.accounts where id = '{desk.Id}'"));
        await RefusedAsync(409, "operator_exists", () => node.Operator.CreateOperatorAsync(desk.Id));
        await RefusedAsync(404, "operator_not_found", () => node.Operator.EraseAccountAsync(Role.Operator, "nobody"));
    }

    [Theory]
    [MemberData(nameof(ReleaseTests.Releases), MemberType = typeof(ReleaseTests))]
    public async Task A_releases_accounts_are_erased_and_its_audits_still_pass(string release)
    {
        using var files = new Scratch();
        var folder = Path.Combine(ReleaseTests.Root, release);
        var key = VerifierKey.Parse(await File.ReadAllTextAsync(Path.Combine(folder, "log.key")));
        await using var node = await TestNode.StartAsync(
            await platform.RestoreAsync(Path.Combine(folder, "auction.backup"))
        );
        var state = files.PathOf("state");
        if (File.Exists(Path.Combine(folder, "audit.state")))
        {
            File.Copy(Path.Combine(folder, "audit.state"), state);
        }

        (await node.AuditAsync(key, "--state", state)).Succeeded();
        List<string> personal = [];
        foreach (var role in (Role[])[Role.Bidder, Role.Auditor, Role.Operator])
        {
            foreach (var listed in (await node.Operator.ListAccountsAsync(role)).Items)
            {
                var account = await node.Operator.GetAccountAsync(role, listed.Id);
                personal.AddRange(new[] { account.Name, account.Email }.OfType<string>().Except([account.Id]));
                await node.Operator.EraseAccountAsync(role, listed.Id);
            }
        }

        var lists = Json(await node.Operator.ListBiddersAsync());
        (await MaintainAsync(node.ConnectionString, ["rebuild"])).Succeeded();
        (await MaintainAsync(node.ConnectionString, ["backup", files.PathOf("backup")])).Succeeded();
        var backup = await File.ReadAllTextAsync(files.PathOf("backup"));

        Assert.NotEmpty(personal);
        Assert.Empty(await FoundAsync(node, "bidder/acme", [.. personal]));
        Assert.All(personal, text => Assert.DoesNotContain(text, backup, StringComparison.Ordinal));
        Assert.Empty(
            await node.SqlAsync(
                "select stream_id from auction.mt_events where stream_id ~ '^(bidder|auditor|operator)/' and data ? 'secret'"
            )
        );
        Assert.Equal(lists, Json(await node.Operator.ListBiddersAsync()));
        (await node.AuditAsync(key, "--state", state)).Succeeded();
        (await node.AuditAsync(key)).Succeeded();
    }

    /// <summary>Those of the texts that any table holds, or that the stream holds sealed.</summary>
    private static async Task<string[]> FoundAsync(TestNode node, string stream, string[] texts)
    {
        List<string> found = [];
        using var cipher = new StreamCipher(MasterKey.Parse(TestNode.MasterKeyText), stream);
        var events = await node.SqlAsync(
            $"select data from auction.mt_events where stream_id = '{stream}' order by version"
        );
        foreach (var (index, data) in events.Index())
        {
            if ((string?)JsonNode.Parse(data)!["secret"] is { } secret)
            {
                found.Add(Encoding.UTF8.GetString(cipher.Open(index, "", Convert.FromBase64String(secret))));
            }
        }

        foreach (var text in texts)
        {
            if (await node.TablesWithAsync(Regex.Escape(text)) is not [])
            {
                found.Add(text);
            }
        }

        return Array.FindAll(texts, text => found.Exists(place => place.Contains(text, StringComparison.Ordinal)));
    }
}
