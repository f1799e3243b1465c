using System.Diagnostics;

namespace AuctionPlatform.Cli;

/// <summary>
/// One line on standard error that shows long work, and is wiped when disposed.
/// It shows only on a terminal, and only once the work has lasted long enough to wonder. It is thread-safe.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private static readonly TimeSpan FirstShown = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(200);

    private readonly Lock gate = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Shell shell;
    private readonly string label;
    private readonly long? total;
    private readonly Timer? timer;
    private long done;
    private int shownLength;
    private bool ended;

    public ProgressLine(Shell shell, string label, long? total = null)
    {
        (this.shell, this.label, this.total) = (shell, TerminalText.Harmless(label), total);
        timer = shell.ErrorIsTerminal ? new Timer(_ => Draw(), null, FirstShown, Refresh) : null;
    }

    public void Advance(long steps = 1) => Interlocked.Add(ref done, steps);

    /// <summary>Writes output without tearing the progress line, which returns at the next refresh.</summary>
    public void Print(string text)
    {
        lock (gate)
        {
            Wipe();
            shell.Output.WriteLine(text);
        }
    }

    /// <summary>As <see cref="Print"/>, for a sentence on standard error.</summary>
    public void Report(string sentence)
    {
        lock (gate)
        {
            Wipe();
            shell.Report(sentence);
        }
    }

    public void Dispose()
    {
        timer?.Dispose();
        lock (gate)
        {
            ended = true;
            Wipe();
        }
    }

    private void Draw()
    {
        var steps = Interlocked.Read(ref done);
        var count = total is { } all ? $": {steps:N0} of {all:N0}" : steps > 0 ? $": {steps:N0}" : "";
        var line = $"{label}{count} ({Stopwatch.GetElapsedTime(started).TotalSeconds:N0} s)";
        lock (gate)
        {
            if (!ended)
            {
                shell.Error.Write($"\r{line}");
                shownLength = line.Length;
            }
        }
    }

    private void Wipe()
    {
        if (shownLength > 0)
        {
            shell.Error.Write($"\r{new string(' ', shownLength)}\r");
            shownLength = 0;
        }
    }
}
