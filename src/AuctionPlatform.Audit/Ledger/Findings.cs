using AuctionPlatform.Domain.Bills;
using AuctionPlatform.Domain.Ledger;

namespace AuctionPlatform.Audit;

/// <summary>
/// An audit's faults. A round or an account is named once, for the first thing that is wrong with it.
/// </summary>
internal sealed class Findings(Action<LedgerFault>? found)
{
    public const string Ledger = "ledger";

    private readonly List<LedgerFault> _faults = [];
    private readonly HashSet<string> _subjects = [];

    public IReadOnlyList<LedgerFault> Faults => _faults;

    public static string OfRound(string round) => $"round/{round}";

    public static string OfBill(string bidder) => BillEntry.NamePrefix + bidder;

    public bool Names(string subject) => _subjects.Contains(subject);

    public void Add(string subject, string detail)
    {
        if (_subjects.Add(subject) || subject == Ledger)
        {
            _faults.Add(new(subject, detail));
            found?.Invoke(_faults[^1]);
        }
    }
}
