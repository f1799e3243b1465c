using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace AuctionPlatform.Faults.Checks;

/// <summary>All that the server has told its callers, and every broken promise found so far.</summary>
internal sealed class Ledger
{
    private readonly ConcurrentDictionary<string, ConcurrentQueue<HeldReceipt>> _receipts = new();
    private readonly ConcurrentDictionary<string, ConcurrentQueue<JsonNode>> _outcomes = new();
    private readonly ConcurrentQueue<string> _violations = new();

    public IReadOnlyCollection<string> Violations => _violations;

    public int ReceiptCount => _receipts.Values.Sum(receipts => receipts.Count);

    public void Violation(string sentence) => _violations.Enqueue(sentence);

    public void AddReceipt(JsonNode receipt) =>
        _receipts
            .GetOrAdd((string)receipt["round"]!, _ => new())
            .Enqueue(
                new HeldReceipt((int)receipt["index"]!, (string)receipt["entry"]!, (string)receipt["checkpoint"]!)
            );

    public void AddOutcome(string round, JsonNode outcome) => _outcomes.GetOrAdd(round, _ => new()).Enqueue(outcome);

    public IReadOnlyCollection<HeldReceipt> ReceiptsOf(string round) => _receipts.GetValueOrDefault(round) ?? [];

    public IReadOnlyCollection<JsonNode> OutcomesOf(string round) => _outcomes.GetValueOrDefault(round) ?? [];
}

internal sealed record HeldReceipt(int Index, string Entry, string Checkpoint);
