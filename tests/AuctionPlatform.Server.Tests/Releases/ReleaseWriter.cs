using System.Net;
using System.Security.Cryptography;
using AuctionPlatform.Audit;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Repeating;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Server.Tests.Trustees;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Releases;

/// <summary>Writes what users of this release would keep. Every key in it is the tests' own.</summary>
public sealed partial class ReleaseWriter(Platform platform)
{
    internal const decimal OpenAmount = 1.25m;
    internal const string OpenRequest = "the-first-request";

    private static readonly string[] Bidders = ["acme", "bolt", "cobalt", "delta"];
    private static readonly NewRound Terms = TestNode.Round(
        97,
        61.5m,
        43,
        41,
        29,
        23,
        17,
        11,
        7,
        3,
        0.00012345678901234567m,
        0
    ) with
    {
        Reserve = 0.5m,
        Currency = "EUR",
    };

    private static readonly string FirstMasterKey = Convert.ToBase64String(SHA256.HashData("first"u8));

    private readonly Dictionary<string, string> _keys = [];
    private readonly Dictionary<string, AuctionClient> _clients = [];
    private readonly JumpingClock _clock = new();
    private string _folder = "";

    [Fact]
    public async Task The_files_of_this_version_are_written_unless_they_exist()
    {
        _folder = Path.Combine(ReleaseTests.Root, typeof(Schema).Assembly.GetName().Version!.ToString(3));
        if (Directory.Exists(_folder))
        {
            Assert.True(File.Exists(PathOf("auction.backup")), $"{_folder} is incomplete.");
            return;
        }

        Directory.CreateDirectory(_folder);
        await WriteAsync();
        Assert.Fail($"This version had no files, so they were written to {_folder}. Commit them.");
    }

    internal static void CopyFolder(string from, string to)
    {
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    private async Task WriteAsync()
    {
        var database = await platform.CreateDatabaseAsync();
        // The schedule needs minutes to pass, and these files must not be dated in the future.
        _clock.Jump(-10 * UntilOpening);
        await BeginUnderFirstKeyAsync(database);
        _clock.MoveTo(DateTimeOffset.UtcNow);
        (await LedgerSteps.MaintainAsync(database, ["keys", "rotate"], oldKey: FirstMasterKey)).Succeeded();

        await using var node = await StartAsync(database, TestNode.MasterKeyText);
        ConnectBidders(node);
        await node.Operator.CloseAsync("rotated");
        await SaveBundlesAsync(node, "rotated", "rotated-instant");
        await AmendAsync(node);
        await PlayWithTrusteesAsync(node);
        foreach (var mechanism in Auctioneer.Mechanisms)
        {
            await PlayAsync(node, mechanism);
        }

        await PlayTheRestAsync(node);
        await BillAsync(node);
        Save("ef1.private.json", await _clients["acme"].GetAuditBundleAsync("ef1"));
        Save("acme.statement.json", await _clients["acme"].GetStatementAsync("acme"));
        var firstLogKey = VerifierKey.Parse(await File.ReadAllTextAsync(PathOf("log.key")));
        (await node.AuditAsync(firstLogKey, "--output", PathOf("audit.archive"))).Succeeded();
        (await node.AuditAsync(firstLogKey, "--state", PathOf("audit.state"))).Succeeded();
        await SavedReplies.WriteAsync(node, _folder);
        await Backup.WriteAsync(node.Node.Services.GetRequiredService<Database>().Source, PathOf("auction.backup"));
    }

    private Task<TestNode> StartAsync(string database, string masterKey) =>
        TestNode.StartAsync(
            new()
            {
                ConnectionString = database,
                MasterKey = MasterKey.Parse(masterKey),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                WebhookAllow = [IPNetwork.Parse("127.0.0.1/32")],
                Time = _clock,
                KeepDays = 0,
                LogLevel = LogLevel.Error,
            }
        );

    /// <summary>The saved log key is this first one, so every bundle must lead from it by its handover.</summary>
    private async Task BeginUnderFirstKeyAsync(string database)
    {
        await using var node = await StartAsync(database, FirstMasterKey);
        await File.WriteAllTextAsync(PathOf("log.key"), await node.Operator.GetLogKeyAsync());
        await RegisterAsync(node);
        ConnectBidders(node);
        await PruneAsync(node);
        await ScheduleAsync(node);
        await DrawAsync(node);
        await node.Operator.CreateRoundAsync(Terms with { Id = "rotated" });
        Save("rotated.receipt-acme.json", await _clients["acme"].BidAsync("rotated", 2));
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = "rotated-instant",
                Bids = [new("acme", 3), new("bolt", 5)],
            }
        );
    }

    private void ConnectBidders(TestNode node)
    {
        foreach (var (id, key) in _keys)
        {
            _clients[id] = node.ClientFor(key);
        }
    }

    private async Task AmendAsync(TestNode node)
    {
        var invited = await node.Operator.CreateAccountAsync(
            Role.Operator,
            new("olga") { Invite = true, Email = "o@example.com" }
        );
        await File.WriteAllTextAsync(PathOf("olga.invitation"), invited.Invitation);
        var olga = node.ClientFor((await node.Operator.RedeemInvitationAsync(invited.Invitation!)).Key);
        await node.Operator.SetEmailAsync(Role.Operator, "olga", "olga@example.com");
        await olga.ReplaceKeyAsync(Role.Bidder, (await olga.CreateBidderAsync("echo")).Id, invite: true);

        await olga.CreateRoundAsync(
            Terms with
            {
                Id = "amended",
                Unit = "click",
                Description = "Two\nlines",
                MaxWinners = 2,
                MaxWeight = 150,
                Roster = [new("acme"), new("bolt")],
            }
        );
        await _clients["acme"].BidAsync("amended", 4);
        await olga.AmendAsync(
            "amended",
            new("A typo.")
            {
                Reserve = 0.75m,
                Title = "Spring",
                Description = "One line",
                ClosesAt = _clock.GetUtcNow().AddHours(1),
                Goods = [.. Terms.Goods.Skip(1)],
                Invite = [new("cobalt")],
            }
        );
        Save("amended.receipt-acme.json", await _clients["acme"].BidAsync("amended", 5));
        await _clients["bolt"].BidAsync("amended", 3);
        await _clients["cobalt"].BidAsync("amended", 1);
        await olga.CloseAsync("amended");
        await SaveBundlesAsync(node, "amended");
    }

    private async Task PlayWithTrusteesAsync(TestNode node)
    {
        using var committee = await Committee.FormAsync(node, _clock);

        // Short, as the clock then jumps it, and these files must not be dated in the future.
        var bidding = TimeSpan.FromSeconds(20);
        await node.Operator.CreateRoundAsync(
            committee.Terms() with
            {
                Id = "trustees",
                ClosesAt = _clock.GetUtcNow() + bidding,
            }
        );
        Save("trustees.receipt-acme.json", await _clients["acme"].BidAsync("trustees", 5));
        await _clients["bolt"].BidAsync("trustees", 2);
        await committee.BidRawAsync(new("cobalt", _keys["cobalt"], _clients["cobalt"]), "trustees", amount: 0.5m);
        _clock.Jump(bidding);
        await committee.SeeThroughAsync("trustees", committee.A, committee.B, committee.C);

        await SaveBundlesAsync(node, "trustees");
        await InviteTrusteeAsync(node);
        await PlayWithRoundKeysAsync(node, committee, bidding);
        await File.WriteAllLinesAsync(
            PathOf("trustees.pub"),
            [committee.A.PublicKey, committee.B.PublicKey, committee.C.PublicKey]
        );
        await File.WriteAllTextAsync(PathOf("trustee.key"), committee.A.Key);
        CopyFolder(committee.A.Folder, PathOf("trustee"));
    }

    private async Task PlayWithRoundKeysAsync(TestNode node, Committee committee, TimeSpan bidding)
    {
        var terms = committee.Terms() with
        {
            Id = "round-keys",
            ClosesAt = _clock.GetUtcNow() + bidding,
            Roster = [new("acme")],
        };
        await node.Operator.CreateRoundAsync(terms with { Trustees = terms.Trustees! with { RoundKeys = true } });
        await EachRunsOnceAsync();
        Save("round-keys.receipt-acme.json", await _clients["acme"].BidAsync("round-keys", 5));
        await node.Operator.AmendAsync(
            "round-keys",
            new("One more supplier")
            {
                Title = "Tender",
                Description = "By post",
                ClosesAt = terms.ClosesAt + TimeSpan.FromSeconds(1),
                Invite = [new("cobalt")],
            }
        );
        await EachRunsOnceAsync();
        await committee.BidRawAsync(new("cobalt", _keys["cobalt"], _clients["cobalt"]), "round-keys", amount: 0.5m);
        _clock.Jump(bidding + TimeSpan.FromSeconds(1));
        await committee.SeeThroughAsync("round-keys", committee.A, committee.B, committee.C);
        await SaveBundlesAsync(node, "round-keys");

        async Task EachRunsOnceAsync()
        {
            foreach (var member in new[] { committee.A, committee.B, committee.C })
            {
                (await committee.OnceAsync(member)).Succeeded();
            }
        }
    }

    private async Task PlayAsync(TestNode node, string mechanism)
    {
        var roster = Bidders.Select(
            (id, place) =>
                mechanism == Auctioneer.PersonalMechanism
                    ? new RosterLine(
                        id,
                        Weights: Terms
                            .Goods.Index()
                            .ToDictionary(good => good.Item.Id, good => (Exact)(good.Index * (place + 2) % 7))
                    )
                    : new RosterLine(id, 1 + (place * 0.25m))
        );
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = mechanism,
                Mechanism = mechanism,
                Epsilon = 0.01m,
                Title = "Ünïcode 😀",
                Roster = [.. roster],
            }
        );
        foreach (var (place, id) in Bidders.Index())
        {
            await _clients[id].BidAsync(mechanism, 9 - place);
        }

        var capacity = mechanism == Auctioneer.CapacityMechanism ? 120 : (Exact?)null;
        Save($"{mechanism}.receipt-acme.json", await _clients["acme"].BidWithCapacityAsync(mechanism, 9.75m, capacity));
        Save($"{mechanism}.receipt-delta.json", await _clients["delta"].WithdrawAsync(mechanism));
        await node.Operator.CloseAsync(mechanism);
        await SaveBundlesAsync(node, mechanism);
    }

    private async Task PlayTheRestAsync(TestNode node)
    {
        Bid[] costs = [new("acme", 3), new("bolt", 1.5m), new("cobalt", 7)];
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = "instant",
                Bids = [new("acme", 3, 2), new("bolt", 5)],
                Disclosure = Disclosure.Public,
            }
        );
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = "procurement",
                Direction = Direction.Procurement,
                Reserve = 6,
                Decimals = 4,
                Bids = costs,
            }
        );
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = "bonus",
                Mechanism = Auctioneer.CapacityMechanism,
                Direction = Direction.Procurement,
                Reserve = 6,
                Roster = [new("acme") { Capacity = 250 }, new("bolt") { Bonus = 0.25m }],
                Bids = [new("acme", 3) { Bonus = 2 }, new("bolt", 1.5m) { Capacity = 200 }],
            }
        );
        await node.Operator.CreateRoundAsync(
            TestNode.Round(3, 1) with
            {
                Id = "own-weights",
                Mechanism = Auctioneer.PersonalMechanism,
                Bids = [new("acme", 3, Weights: new Dictionary<string, Exact> { ["g1"] = 2 })],
            }
        );
        await node.Operator.CreateRoundAsync(
            Terms with
            {
                Id = "cancelled",
                MinBids = 2,
                OpensAt = DateTimeOffset.UnixEpoch,
                ClosesAt = DateTimeOffset.UtcNow.AddDays(1),
            }
        );
        Save("cancelled.receipt-acme.json", await _clients["acme"].BidAsync("cancelled", 2));
        Save("cancelled.receipt-bolt.json", await _clients["bolt"].WithdrawEvenIfNoneAsync("cancelled", seen: 0));
        await node.Operator.CancelAsync("cancelled", "The slots were withdrawn.");
        await SaveBundlesAsync(node, "instant", "procurement", "bonus", "own-weights", "cancelled");

        await node.Operator.CreateRoundAsync(Terms with { Id = "open" });
        Save("open.receipt-acme.json", await _clients["acme"].BidAsync("open", OpenAmount, OpenRequest));
    }

    private async Task SaveBundlesAsync(TestNode node, params string[] rounds)
    {
        foreach (var id in rounds)
        {
            Save($"{id}.bundle.json", await node.Operator.GetAuditBundleAsync(id));
        }
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private void Save<T>(string name, T value) => File.WriteAllText(PathOf(name), Asserts.Json(value) + "\n");
}
