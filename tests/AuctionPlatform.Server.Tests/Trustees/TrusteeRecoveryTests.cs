using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Client;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Ledger.LedgerSteps;

namespace AuctionPlatform.Server.Tests.Trustees;

/// <summary>An operator that holds the database and the master key.</summary>
public sealed class TrusteeRecoveryTests(Platform platform)
{
    private readonly JumpingClock _clock = new();

    [Fact]
    public async Task A_half_answered_round_goes_on_after_a_rotation_a_backup_and_a_restore()
    {
        var newKey = Convert.ToBase64String(SHA256.HashData("second"u8));
        await using var before = await platform.StartNodeAsync(_clock);
        using var committee = await Committee.FormAsync(before, _clock);
        var bidder = await before.NewBidderAsync();
        var round = await committee.OpenAsync();
        var receipt = await bidder.Client.BidAsync(round, 5);
        committee.PassDeadline();
        (await committee.OnceAsync(committee.A)).Succeeded();
        await before.DisposeAsync();

        var backup = committee.Files.PathOf("backup");
        (await MaintainAsync(before.ConnectionString, ["keys", "rotate"], newKey, TestNode.MasterKeyText)).Succeeded();
        (await MaintainAsync(before.ConnectionString, ["backup", backup], newKey)).Succeeded();
        await using var after = committee.Node = await TestNode.StartAsync(
            await platform.RestoreAsync(backup, newKey),
            _clock,
            masterKey: newKey
        );

        Assert.Empty((await after.ClientFor(committee.A.Key).ListDutiesAsync()).Items);
        await committee.SeeThroughAsync(round, committee.B, committee.A);
        Assert.Equal(2, (await committee.VerifyAsync(after.ClientFor(bidder.Key), round, receipt)).ConfirmedBy!.Count);
    }

    [Fact]
    public async Task An_operator_that_rolls_back_to_add_a_shill_gets_no_second_opening()
    {
        await using var first = await platform.StartNodeAsync(_clock);
        using var committee = await Committee.FormAsync(first, _clock);
        var (acme, shill) = (await first.NewBidderAsync(), await first.NewBidderAsync());
        var round = await committee.OpenAsync();
        await acme.Client.BidAsync(round, 5);
        var backup = committee.Files.PathOf("backup");
        (await MaintainAsync(first.ConnectionString, ["backup", backup])).Succeeded();
        committee.PassDeadline();
        await committee.SeeThroughAsync(round, committee.A, committee.B);
        await first.DisposeAsync();

        _clock.Jump(TimeSpan.FromHours(-1));
        var database = await platform.RestoreAsync(backup);
        await using var second = committee.Node = await TestNode.StartAsync(database, _clock);
        await second.ClientFor(shill.Key).BidAsync(round, 4.99m);
        committee.PassDeadline();

        (await committee.OnceAsync(committee.A)).Failed(1, "forked or was rolled back", "evidence");

        // Even a trustee that is talked into forgetting the ledger remembers the round.
        File.Delete(Path.Combine(committee.A.Folder, "ledger.json"));
        (await committee.OnceAsync(committee.A)).Failed(1, "already opened another closing", "The evidence is in");
        (await committee.OnceAsync(committee.C)).Succeeded();
        Assert.Equal([committee.C.Id], (await second.Operator.GetTrusteeProgressAsync(round)).Released);
    }

    [Fact]
    public async Task Every_request_the_database_the_master_key_and_one_trustee_together_show_no_amount()
    {
        const string amount = "73519.04628";
        await using var node = await platform.StartNodeAsync(_clock);
        using var committee = await Committee.FormAsync(node, _clock);
        var bidder = await node.NewBidderAsync();
        using var tap = new Tap();
        using var http = new HttpClient(tap);
        var client = new AuctionClient(node.Url, bidder.Key, http);
        var round = await committee.OpenAsync();
        var receipt = await client.BidAsync(round, Mechanisms.Exact.Parse(amount));
        await client.GetMyBidAsync(round);

        // The operator closes early by its own clock, and one trustee plays along.
        committee.PassDeadline();
        (await committee.OnceAsync(committee.A)).Succeeded();
        (await committee.OnceAsync(committee.B, TimeProvider.System)).Failed(1, "early");

        var folder = Directory.GetFiles(committee.A.Folder, "*", SearchOption.AllDirectories).Select(File.ReadAllBytes);
        byte[][] seen = [.. tap.Seen, .. folder, .. await EverythingStoredAsync(node)];
        byte[][] secrets =
        [
            .. new[] { amount, receipt.Salt!, receipt.Seed! }.Select(Encoding.UTF8.GetBytes),
            .. new[] { receipt.Salt!, receipt.Seed! }.Select(Convert.FromBase64String),
        ];
        Assert.All(secrets, secret => Assert.DoesNotContain(seen, bytes => bytes.AsSpan().IndexOf(secret) >= 0));

        // The same search does find the amount of a plain round, in the requests and in the database.
        var plain = await node.Operator.CreateRoundAsync(TestNode.Round(1));
        await client.BidAsync(plain.Id, Mechanisms.Exact.Parse(amount));
        Assert.Contains(tap.Seen, bytes => bytes.AsSpan().IndexOf(secrets[0]) >= 0);
        Assert.Contains(await EverythingStoredAsync(node), bytes => bytes.AsSpan().IndexOf(secrets[0]) >= 0);
    }

    /// <summary>
    /// Every table as text, and every sealed part of a round or an answer as the master key opens it.
    /// </summary>
    private static async Task<List<byte[]>> EverythingStoredAsync(TestNode node)
    {
        var tables = await node.SqlAsync(
            "select query_to_xml(format('table auction.%I', tablename), false, false, '') "
                + "from pg_tables where schemaname = 'auction'"
        );
        var sealedParts = await node.SqlAsync(
            """
            select concat_ws(' ', stream_id, version - 1, data ->> 'secret',
              coalesce((data ->> 'entry')::jsonb ->> 'bidder', ''))
            from auction.mt_events where type in ('round_bid', 'trustee_answered')
            """
        );
        var all = tables.ConvertAll(Encoding.UTF8.GetBytes);
        foreach (var row in sealedParts.Select(text => text.Split(' ')))
        {
            using var cipher = new StreamCipher(MasterKey.Parse(TestNode.MasterKeyText), row[0]);
            all.Add(cipher.Open(int.Parse(row[1], null), row[3], Convert.FromBase64String(row[2])));
        }

        return all;
    }

    /// <summary>Keeps all that a client sends and gets.</summary>
    private sealed class Tap() : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
    {
        public List<byte[]> Seen { get; } = [];

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            Seen.Add(Encoding.UTF8.GetBytes($"{request}"));
            Seen.Add(request.Content is null ? [] : await request.Content.ReadAsByteArrayAsync(cancellationToken));
            var response = await base.SendAsync(request, cancellationToken);
            Seen.Add(await response.Content.ReadAsByteArrayAsync(cancellationToken));
            return response;
        }
    }
}
