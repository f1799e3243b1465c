using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.Events;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Releases;

/// <summary>What no release's files hold could stop opening, and no test would tell.</summary>
public sealed class CoverageTests
{
    /// <summary>What is newer than the last release. <see cref="ReleaseWriter"/> must write each, so raising the version empties this.</summary>
    private static readonly string[] Unreleased = [];

    [Fact]
    public void The_releases_hold_every_type_of_event_every_entry_with_each_of_its_fields_and_every_mechanism()
    {
        var held = Directory.GetDirectories(ReleaseTests.Root).SelectMany(HeldIn).ToHashSet();
        var missing = Stored().Where(name => !held.Contains(name)).ToList();

        // A field is named only where its entry is not.
        var named = missing
            .Where(name => name.Split('.') is not [var entry, _] || !missing.Contains(entry))
            .Order(StringComparer.Ordinal);

        Assert.True(Unreleased.SequenceEqual(named), $"No release holds: {string.Join(", ", named)}");
    }

    private static IEnumerable<string> Stored() =>
        [
            .. EventTypes.All.Select(type => $"event {type.Name}"),
            .. Auctioneer.Mechanisms.Select(name => $"mechanism {name} {Auctioneer.CurrentVersion(name)}"),
            .. Enum.GetValues<Disclosure>().Select(disclosure => $"disclosure {Asserts.Json(disclosure).Trim('"')}"),
            .. Enum.GetValues<BillKind>()
                .Except([BillKind.Award])
                .Select(kind => $"bill {Asserts.Json(kind).Trim('"')}"),
            .. EntryTypes
                .All.SelectMany(type => WithFields($"round {type.Name}", type.Record))
                .Except(["round opened.terms"]),
            .. WithFields("round opened", typeof(RoundTerms)).Skip(1),
            .. KindsOf<AccountEntry>("account"),
            .. KindsOf<SeriesEntry>("series"),
            .. WithFields("bill", typeof(BillEntry)),
            .. WithFields("draws", typeof(DrawBatch)),
        ];

    private static IEnumerable<string> KindsOf<T>(string family) =>
        typeof(T)
            .GetCustomAttributes<JsonDerivedTypeAttribute>()
            .SelectMany(kind => WithFields($"{family} {kind.TypeDiscriminator}", kind.DerivedType));

    // Every kind has the fields that say who caused it, and most never use them.
    private static IEnumerable<string> WithFields(string entry, Type record) =>
        AuctionJson
            .Options.GetTypeInfo(record)
            .Properties.Select(field => field.Name)
            .Except(["by", "byOwnKey"])
            .Select(field => $"{entry}.{field}")
            .Prepend(entry);

    private static IEnumerable<string> HeldIn(string folder)
    {
        var events = File.ReadLines(Path.Combine(folder, "auction.backup"))
            .Select(line => JsonNode.Parse(line)!)
            .Where(row => row["stream"] is not null)
            .ToList();

        // A draw's entries, and those of a packed round, are in the clear only in its bundle.
        var ofBundles = Directory
            .GetFiles(folder, "*.bundle.json")
            .SelectMany(file => AuditFiles.ReadBundle(File.ReadAllBytes(file)).Entries);
        return
        [
            .. events.Select(row => $"event {row["type"]}"),
            .. events.SelectMany(row => HeldBy(FamilyOf((string)row["stream"]!), (string)row["data"]!["entry"]!)),
            .. ofBundles.SelectMany(entry => HeldBy("round", entry)),
        ];

        static string FamilyOf(string stream) =>
            stream.Split('/')[0] is var kind && Account.RoleNamed(kind) is null ? kind : "account";
    }

    private static IEnumerable<string> HeldBy(string family, string text)
    {
        var entry = JsonNode.Parse(text)!.AsObject();
        var name = $"{family} {entry["type"]}".TrimEnd();
        return
        [
            name,
            .. entry.Select(field => $"{name}.{field.Key}"),
            $"{family} {entry["kind"]}",
            $"mechanism {entry["mechanism"]} {entry["mechanismVersion"]}",
            $"disclosure {entry["disclosure"]}",
        ];
    }
}
