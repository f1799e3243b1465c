using System.Net;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Storage;
using AuctionPlatform.Storage.Backups;
using AuctionPlatform.Storage.Sealing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AuctionPlatform.Server.Tests.Releases;

/// <summary>Writes what users of this release would keep. Every key in it is the tests' own.</summary>
public sealed class ReleaseWriter(Platform platform)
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

    private readonly Dictionary<string, AuctionClient> _clients = [];
    private string _folder = "";

    [Fact]
    public async Task The_files_of_this_version_are_written_unless_they_exist()
    {
        _folder = Path.Combine(ReleaseTests.Root, typeof(Schema).Assembly.GetName().Version!.ToString(3));
        if (Directory.Exists(_folder))
        {
            Assert.True(File.Exists(Path.Combine(_folder, "auction.backup")), $"{_folder} is incomplete.");
            return;
        }

        Directory.CreateDirectory(_folder);
        await WriteAsync();
        Assert.Fail($"This version had no files, so they were written to {_folder}. Commit them.");
    }

    private async Task WriteAsync()
    {
        await using var node = await TestNode.StartAsync(
            new()
            {
                ConnectionString = await platform.CreateDatabaseAsync(),
                MasterKey = MasterKey.Parse(TestNode.MasterKeyText),
                OperatorKey = TestNode.OperatorKey,
                Urls = "http://127.0.0.1:0",
                WebhookAllow = [IPNetwork.Parse("127.0.0.1/32")],
                LogLevel = LogLevel.Error,
            }
        );
        await RegisterAsync(node);
        foreach (var mechanism in Auctioneer.Mechanisms)
        {
            await PlayAsync(node, mechanism);
        }

        await PlayTheRestAsync(node);
        Save("ef1.private.json", await _clients["acme"].GetAuditBundleAsync("ef1"));
        Save("acme.statement.json", await _clients["acme"].GetStatementAsync("acme"));
        await File.WriteAllTextAsync(Path.Combine(_folder, "log.key"), await node.Operator.GetLogKeyAsync());
        await Backup.WriteAsync(
            node.Node.Services.GetRequiredService<Database>().Source,
            Path.Combine(_folder, "auction.backup")
        );
    }

    private async Task RegisterAsync(TestNode node)
    {
        foreach (var id in Bidders)
        {
            _clients[id] = node.ClientFor((await node.Operator.CreateBidderAsync(id, $"{id} & \"Söhne\"")).Key!);
        }

        var key = (await node.Operator.RotateKeyAsync("acme")).Key!;
        _clients["acme"] = node.ClientFor(key);
        await File.WriteAllTextAsync(Path.Combine(_folder, "acme.key"), key);
        await node.Operator.SuspendAsync("acme");
        await node.Operator.ResumeAsync("acme");
        await node.Operator.DeleteAuditorAsync((await node.Operator.CreateAuditorAsync("auditor")).Id);
        await node.Operator.DeleteWebhookAsync((await node.Operator.CreateWebhookAsync(node.Url)).Id);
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

        Save($"{mechanism}.receipt-acme.json", await _clients["acme"].BidAsync(mechanism, 9.75m));
        Save($"{mechanism}.receipt-delta.json", await _clients["delta"].WithdrawAsync(mechanism));
        await node.Operator.CloseAsync(mechanism);
        Save($"{mechanism}.bundle.json", await node.Operator.GetAuditBundleAsync(mechanism));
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
                Id = "cancelled",
                MinBids = 2,
                OpensAt = DateTimeOffset.UnixEpoch,
                ClosesAt = DateTimeOffset.UtcNow.AddDays(1),
            }
        );
        Save("cancelled.receipt-acme.json", await _clients["acme"].BidAsync("cancelled", 2));
        await node.Operator.CancelAsync("cancelled", "The slots were withdrawn.");
        foreach (var id in new[] { "instant", "procurement", "cancelled" })
        {
            Save($"{id}.bundle.json", await node.Operator.GetAuditBundleAsync(id));
        }

        await node.Operator.CreateRoundAsync(Terms with { Id = "open" });
        Save("open.receipt-acme.json", await _clients["acme"].BidAsync("open", OpenAmount, OpenRequest));
    }

    private void Save<T>(string name, T value) =>
        File.WriteAllText(Path.Combine(_folder, name), Asserts.Json(value) + "\n");
}
