namespace AuctionPlatform.EventStore.Ledger;

/// <summary>What the database holds of the ledger is not what a node wrote. The message says how.</summary>
public sealed class DamagedLedgerException(string message) : Exception(message);
