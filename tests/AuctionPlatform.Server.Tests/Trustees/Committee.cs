using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Trustees;

/// <summary>One node with such a clock, for a class of tests.</summary>
public sealed class JumpingNode(Platform platform) : IAsyncLifetime
{
    public JumpingClock Clock { get; } = new();

    public TestNode Node { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Node = await platform.StartNodeAsync(Clock);

    public ValueTask DisposeAsync() => Node.DisposeAsync();
}

internal sealed record Member(string Id, string Folder, string PublicKey, string Key);

/// <summary>Three trustees that were set up from the command line, and the steps of a round that names them.</summary>
internal sealed class Committee(TestNode node, JumpingClock clock) : IDisposable
{
    private static int _formed;

    private readonly List<Member> _members = [];

    public TestNode Node { get; set; } = node;

    public Scratch Files { get; } = new();

    public string LogKey { get; private set; } = "";

    public Member A => _members[0];

    public Member B => _members[1];

    public Member C => _members[2];

    /// <summary>A <c>--trustee</c> flag for each.</summary>
    public string[] Pins => [.. _members.SelectMany(member => new[] { "--trustee", member.PublicKey })];

    public static async Task<Committee> FormAsync(TestNode node, JumpingClock clock)
    {
        var committee = new Committee(node, clock) { LogKey = await node.Operator.GetLogKeyAsync() };
        var number = Interlocked.Increment(ref _formed);
        foreach (var name in new[] { "guild", "notary", "chair" })
        {
            var id = $"{name}-{number}";
            var folder = committee.Files.PathOf(name);
            var publicKey = LastLine(
                await Run.Auction("trustee", "init", "--data", folder, "--name", $"example.org/{name}")
            );
            var key = LastLine(await node.RunAsync("trustees", "add", id, publicKey));
            committee._members.Add(new(id, folder, publicKey, key));
        }

        return committee;
    }

    public static string LastLine(Run run) => run.Succeeded().Output.TrimEnd().Split('\n')[^1];

    /// <summary>A 2-of-3 sale of goods of weight 3 and 1, with a reserve of 1, that closes in an hour.</summary>
    public NewRound Terms() =>
        TestNode.Round(3, 1) with
        {
            Reserve = 1,
            ClosesAt = clock.GetUtcNow().AddHours(1),
            Trustees = new TrusteeTerms([A.Id, B.Id, C.Id], 2),
        };

    public async Task<string> OpenAsync() => (await Node.Operator.CreateRoundAsync(Terms())).Id;

    public void PassDeadline() => clock.Jump(TimeSpan.FromHours(1));

    public Task<Run> AsAsync(string key, params string[] args) => AsAsync(key, clock, args);

    public Task<Run> OnceAsync(Member member, TimeProvider? ownClock = null) =>
        AsAsync(
            member.Key,
            ownClock ?? clock,
            ["trustee", "run", "--data", member.Folder, "--log-key", LogKey, "--once"]
        );

    /// <summary>Runs these trustees in turn until the round has their confirmations.</summary>
    public Task SeeThroughAsync(string round, params Member[] members) =>
        Wait.UntilAsync($"round {round} is confirmed", async () =>
        {
            foreach (var member in members)
            {
                (await OnceAsync(member)).Succeeded();
            }

            var confirmed = (await Node.Operator.GetTrusteeProgressAsync(round)).Confirmed;
            return members.All(member => confirmed.Contains(member.Id));
        });

    /// <summary>Places an envelope that the client would not: sealed with no checks, and then changed.</summary>
    public async Task<RawReply> BidRawAsync(
        TestAccount bidder,
        string round,
        decimal amount,
        Action<byte[]>? spoil = null
    )
    {
        var panel = await bidder.Client.GetTrusteePanelAsync(round);
        var bytes = panel!.Seal(bidder.Id, amount, new byte[32]).Envelope.Bytes.ToArray();
        spoil?.Invoke(bytes);
        var body = Asserts.Json(new NewSealedBid(Convert.ToBase64String(bytes)));
        return await Node.SendAsync("POST", $"/v1/rounds/{round}/sealed-bids", bidder.Key, body);
    }

    public async Task<Verification> VerifyAsync(AuctionClient reader, string round, Receipt? receipt = null)
    {
        var bundle = await reader.GetAuditBundleAsync(round);
        return BundleVerifier
            .Verify(bundle, VerifierKey.Parse(LogKey), receipt, allowPartial: receipt is not null)
            .RequireTrustees(bundle, _members.ConvertAll(member => TrusteeKey.Parse(member.PublicKey)));
    }

    public void Dispose() => Files.Dispose();

    private Task<Run> AsAsync(string key, TimeProvider time, string[] args) =>
        Run.Of(
            Cli.Program.Commands(),
            [.. args, "--retry-for", "120"],
            variables: new()
            {
                ["AUCTION_URL"] = $"{Node.Url}",
                ["AUCTION_KEY"] = key,
                ["AUCTION_SEALING_KEY_FILE"] = Files.PathOf("sealing.key"),
            },
            time: time
        );
}
