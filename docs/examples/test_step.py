import subprocess, sys

def test_step_is_a_random_walk_metropolis():
    flags = "--target gaussian --dim 3 --scale 1.4".split()
    audit = subprocess.run(["simulate", "audit", "--sampler", f'"{sys.executable}" step.py', *flags],
                           capture_output=True, text=True)
    assert audit.returncode == 0, audit.stdout + audit.stderr
