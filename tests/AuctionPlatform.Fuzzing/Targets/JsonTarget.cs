using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using AuctionPlatform.Audit.Tests;
using AuctionPlatform.Cli;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Backtests;
using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Fuzzing;

/// <summary>The first byte chooses the body of a request, or a kind of entry. What is read is then judged as a node would.</summary>
internal sealed class JsonTarget : Target
{
    private static readonly DateTimeOffset Now = ScriptedNode.February;

    private static readonly SeriesEntry[] SeriesLog =
    [
        .. new ScriptedHistory(Scripts.Created).SeriesLog.Select(text =>
            SeriesEntry.Read(Encoding.UTF8.GetBytes(text))
        ),
    ];

    private static readonly BilledAward Award = new(
        BillingBasis.Delivery,
        Direction.Sale,
        2,
        Forecast: 0.3m,
        Payment: 7
    );

    private static readonly Func<byte[], bool>[] Readers =
    [
        Reader<Auction>(auction => Validation.Check(auction, Limits.GoodsPerRound, Limits.BiddersPerRound)),
        Reader<NewRound>(RoundValidation.Check),
        Reader<Amendment>(RoundValidation.Check),
        Reader<NewSeries>(series => SeriesRules.Create(series.Id ?? "ads", series, Now)),
        Reader<SeriesAmendment>(Amend),
        Reader<NewStandingBid>(Bid),
        Reader<NewDraw>(Draw),
        Reader<DeliveryReport>(Deliver),
        Reader<NewCredit>(Credit),
        Reader<BacktestRequest>(request => request.Check()),
        Reader<NewAccount>(account => AccountChecks.Check(Role.Bidder, account.Id, account.Name, account.Email)),
        Reader<NewTrustee>(),
        Reader<NewBid>(),
        Reader<NewSealedBid>(),
        Reader<NewApproval>(),
        Reader<Release>(),
        Reader<AwardVoid>(),
        Reader<NewPrune>(),
        Reader<NewName>(),
        Reader<MailRetry>(),
        Reader<NewWebhook>(),
        Reader<WhatIf>(),
        Reader<SeriesEntry>(),
        Reader<AccountEntry>(),
        Reader<LedgerProof>(),
        ReadEntry,
    ];

    public override IEnumerable<byte[]> Seeds =>
        Samples
            .Concat(BodiesInTheDocs())
            .SelectMany(WithItsReaders)
            .Append([0, .. "{\"goods\":[1,], // note\n\"reserve\":NaN}\r\n{}"u8]);

    private static IEnumerable<byte[]> Samples =>
        Texts(
            """{"reserve":"0.5","decimals":2,"goods":[{"id":"a","weight":3}],"bids":[{"bidder":"b","amount":5e0}]}""",
            """{"goods":[],"bids":[{"bidder":"\ud83d\ude00","amount":"1","quality":null,"weights":{"a":1}}]}""",
            """{"goods":[],"direction":"sale","closesAt":"2030-01-31T12:00:00+01:00","roster":[{"bidder":"b"}]}""",
            """{"type":"cancelled","round":"r","index":1,"at":"2030-01-31T12:00:00Z","reason":null}""",
            """{"id":"d","goods":[{"id":"g","weight":"0.2"}],"candidates":[{"bidder":"acme","quality":"1.5"},{"bidder":"bolt"}]}""",
            """{"mechanism":"capacity","reserve":"2","roster":[{"bidder":"acme","capacity":"4"}],"voidBids":["bolt"],"schedule":{"cron":"0 9 * * *","openSeconds":9}}""",
            """{"type":"renamed","at":"2030-01-31T12:00:00Z","name":"Acme","salt":"s"}""",
            Encoding.UTF8.GetString(SeriesLog[1].WriteUtf8())
        );

    public override void Run(byte[] input)
    {
        if (input is not [var choice, .. var json])
        {
            return;
        }

        Readers[choice % Readers.Length](json);
        foreach (var (_, document) in JsonDocuments.Split(json, oneEachLine: input.Length % 2 == 0))
        {
            Require(!document.IsEmpty, "No document of a batch is empty.");
        }
    }

    private static IEnumerable<byte[]> BodiesInTheDocs() =>
        Directory
            .GetFiles(
                "src/AuctionPlatform.Web",
                "examples.json",
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1 }
            )
            .SelectMany(file => JsonNode.Parse(File.ReadAllText(file))!.AsObject())
            .Select(example => Encoding.UTF8.GetBytes(example.Value!.ToJsonString()));

    /// <summary>The text behind the byte of each reader that takes it.</summary>
    private static IEnumerable<byte[]> WithItsReaders(byte[] json) =>
        Enumerable
            .Range(0, Readers.Length)
            .Where(reader => Readers[reader](json))
            .Select(byte[] (reader) => [(byte)reader, .. json]);

    private static SeriesState Series()
    {
        var series = SeriesState.Begin(SeriesLog[0]);
        Array.ForEach(SeriesLog[1..], series.Evolve);
        return series;
    }

    private static void Amend(SeriesAmendment request)
    {
        var series = Series();
        if (SeriesRules.Amend(series, request, Now).Value is { } entry && SeriesRules.Refuse(series, entry) is null)
        {
            series.Evolve(entry);
            Play(series, new());
        }
    }

    private static void Bid(NewStandingBid request) =>
        SeriesRules.Refuse(
            Series(),
            (SeriesBid)SeriesLog[1] with
            {
                Index = SeriesLog.Length,
                At = Now,
                Capacity = request.Capacity,
                Budget = request.Budget,
            }
        );

    private static void Draw(NewDraw request)
    {
        SeriesValidation.Check(request);
        Play(Series(), request);
    }

    private static void Play(SeriesState series, NewDraw request) =>
        series.Draws.Play(
            series,
            DrawBatch.Of(series, 0, Now),
            new("draw", request.Goods, request.Candidates),
            _ => null,
            bid => 2 + bid.Index
        );

    private static void Deliver(DeliveryReport report)
    {
        foreach (var item in report.Items)
        {
            Validation.CheckNumber(item.Quantity, "The quantity");
            var amount = Exact.Parse(Award.Deliver(Exact.Zero, item.Quantity).Amount);
            Require(
                amount.Sign >= 0 && amount * Award.Forecast <= Award.Payment,
                "A delivery bills no more than one whole unit here."
            );
        }
    }

    private static void Credit(NewCredit credit)
    {
        Validation.CheckNumber(credit.Amount, "The amount");
        Require(Exact.Parse(BilledAward.Credit(credit, award: null).Amount) == -credit.Amount, "A credit is exact.");
    }

    private static Func<byte[], bool> Reader<T>(Action<T>? judge = null)
        where T : class => input => Read(input, judge);

    private static bool ReadEntry(byte[] input)
    {
        Entry? entry = null;
        MayRefuse<InvalidAuctionException>(() => entry = EntryText.Read(input));
        return entry is not null;
    }

    private static bool Read<T>(byte[] input, Action<T>? judge)
        where T : class
    {
        T? value = null;
        MayRefuse<InvalidAuctionException>(() => value = AuctionJson.Read<T>(input));
        if (value is null)
        {
            return false;
        }

        var written = JsonSerializer.SerializeToUtf8Bytes(value, AuctionJson.Options);
        var again = JsonSerializer.SerializeToUtf8Bytes(AuctionJson.Read<T>(written), AuctionJson.Options);
        Require(written.AsSpan().SequenceEqual(again), "What was read can be written and read back.");
        MayRefuse<InvalidAuctionException>(() => judge?.Invoke(value));
        return true;
    }
}
