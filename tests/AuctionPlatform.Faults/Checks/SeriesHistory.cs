using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Faults.Rig;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Faults.Checks;

/// <summary>All that the node has told the users of a series, and the check of that against what it has stored.</summary>
internal sealed class SeriesHistory
{
    private readonly ConcurrentDictionary<int, (string Entry, decimal Budget)> _receipts = new();
    private readonly ConcurrentDictionary<string, JsonNode> _draws = new();
    private readonly ConcurrentDictionary<(string Round, string Bidder), string> _clicks = new();

    public string Summary { get; private set; } = "";

    public void AddReceipt(JsonNode receipt, decimal budget) =>
        _receipts[(int)receipt["index"]!] = ((string)receipt["entry"]!, budget);

    public void AddDraw(JsonNode draw) => _draws[(string)draw["id"]!] = draw;

    public void AddClick(string round, string bidder, string amount) => _clicks[(round, bidder)] = amount;

    /// <summary>The broken promises of a series that has ended.</summary>
    public async Task<List<string>> CheckAsync(Api api)
    {
        var texts = (await api.ListAsync($"/v1/series/{SeriesLoad.Id}/events?")).ConvertAll(item =>
            (string)item["entry"]!
        );
        var log = texts.ConvertAll(text => JsonNode.Parse(text)!);
        List<JsonNode> rounds = [];
        await Wait.UntilAsync("the series' rounds have settled", async () =>
        {
            rounds = await api.ListAsync($"/v1/rounds?series={SeriesLoad.Id}&");
            return rounds.TrueForAll(round => (string?)round["status"] == "settled");
        });

        List<JsonNode> lines = [];
        foreach (var bidder in _clicks.Keys.Select(click => click.Bidder).Distinct())
        {
            lines.AddRange(
                (await api.ListAsync($"/v1/bills?bidder={bidder}&totals=false&")).Where(line =>
                    (string?)line["kind"] == "delivery"
                )
            );
        }

        var skipped = OfType(log, "skipped").Sum(entry => (int)entry["count"]!);
        Summary =
            $"The series opened {OfType(log, "opened").Count()} rounds and skipped {skipped}, and made {_draws.Count} draws, "
            + $"{_draws.Values.Count(draw => draw["satOut"] is not null)} of them with a budget spent, and {lines.Count} clicks.";
        return
        [
            .. ReceiptViolations(texts, log),
            .. OpeningViolations(log, rounds),
            .. await DrawViolationsAsync(api, rounds),
            .. BillViolations(log, lines),
        ];
    }

    private static IEnumerable<JsonNode> OfType(List<JsonNode> log, string type) =>
        log.Where(entry => (string?)entry["type"] == type);

    private static DateTimeOffset TimeOf(JsonNode? time) =>
        DateTimeOffset.Parse((string)time!, CultureInfo.InvariantCulture);

    /// <summary>Every tick from the creation to the end is opened or skipped, once and in order, and just the opened ones exist.</summary>
    private static IEnumerable<string> OpeningViolations(List<JsonNode> log, List<JsonNode> rounds)
    {
        const int Step = SeriesLoad.OpeningSeconds;
        static long TickOf(JsonNode? time) => TimeOf(time).ToUnixTimeSeconds() / Step;

        var ticks = log.SelectMany(entry =>
                (string?)entry["type"] switch
                {
                    "opened" => [TickOf(entry["opensAt"])],
                    "skipped" => Enumerable
                        .Range(0, (int)entry["count"]!)
                        .Select(place => TickOf(entry["first"]) + place),
                    _ => [],
                }
            )
            .ToList();

        // A tick may fall between the series' last look at its clock and its end.
        var first = TickOf(log[0]["at"]) + 1;
        if (
            !ticks.SequenceEqual(ticks.Select((_, place) => first + place))
            || first + ticks.Count < TickOf(log[^1]["at"])
        )
        {
            yield return $"The series' log does not deal with each opening once: from tick {first} it has {string.Join(' ', ticks)}.";
        }

        var listed = rounds.Where(round => round["opensAt"] is not null).Select(round => (string?)round["id"]);
        if (!listed.SequenceEqual(OfType(log, "opened").Select(entry => (string?)entry["round"])))
        {
            yield return "The series' scheduled rounds are not those that its log opens.";
        }
    }

    private IEnumerable<string> ReceiptViolations(List<string> texts, List<JsonNode> log) =>
        [
            .. _receipts
                .Where(receipt => texts.ElementAtOrDefault(receipt.Key) != receipt.Value.Entry)
                .Select(receipt => $"The series lost its entry {receipt.Key}."),
            .. OfType(log, "bid")
                .Where(bid => !_receipts.ContainsKey((int)bid["index"]!))
                .Select(bid => $"The series' entry {bid["index"]} has no receipt."),
        ];

    private async Task<List<string>> DrawViolationsAsync(Api api, List<JsonNode> rounds)
    {
        var listed = rounds.CountBy(round => (string)round["id"]!).ToDictionary();
        ConcurrentQueue<string> violations = [];
        await Parallel.ForEachAsync(_draws, async (draw, _) =>
        {
            var stored = await api.AsOperatorAsync(HttpMethod.Get, $"/v1/rounds/{draw.Key}/outcome");
            if (
                !stored.Succeeded
                || !JsonNode.DeepEquals(stored.Json, draw.Value["outcome"])
                || listed.GetValueOrDefault(draw.Key) != 1
            )
            {
                violations.Enqueue(
                    $"The draw {draw.Key} was answered, and is now listed {listed.GetValueOrDefault(draw.Key)} times, as {stored.Text}."
                );
            }
        });
        return [.. violations];
    }

    /// <summary>Each click is billed once, as it was answered, and no sum that it is part of passes the budget of its draw.</summary>
    private IEnumerable<string> BillViolations(List<JsonNode> log, List<JsonNode> lines)
    {
        var billed = lines.ToLookup(
            line => ((string)line["round"]!, (string)line["bidder"]!),
            line => (string)line["amount"]!
        );
        foreach (var (click, amount) in _clicks.Where(click => !billed[click.Key].SequenceEqual([click.Value])))
        {
            yield return $"The click {click} was answered with {amount}, and is billed as [{string.Join(", ", billed[click])}].";
        }

        Dictionary<(string Bidder, int Month), decimal> spent = [];
        foreach (var line in lines)
        {
            var (bidder, draw) = ((string)line["bidder"]!, _draws[(string)line["round"]!]);
            var amount = decimal.Parse((string)line["amount"]!, CultureInfo.InvariantCulture);
            var period = (bidder, TimeOf(draw["createdAt"]).UtcDateTime.Month);
            spent[period] = spent.GetValueOrDefault(period) + amount;

            var bid = OfType(log[..(int)draw["seriesSize"]!], "bid").Last(entry => (string?)entry["bidder"] == bidder);
            var budget = _receipts.GetValueOrDefault((int)bid["index"]!).Budget;
            if (amount > 0 && spent[period] > budget)
            {
                yield return $"A click in {draw["id"]} brought {bidder} to {spent[period]}, past its budget of {budget}.";
            }
        }
    }
}
