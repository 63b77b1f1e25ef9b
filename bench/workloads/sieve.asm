* The sieve of Eratosthenes, up to 100,000. Register 0 counts primes.
SIEVE    START X'6000'
         BALR  12,0
         USING *,12
         LA    11,60
         L     10,=A(FLAGS)
         L     7,=A(FLAGS+LIMIT-1)
ROUND    LR    2,10
         L     3,=A(LIMIT)
         SR    5,5
         MVCL  2,4
         LA    6,2
NUMBER   LA    2,0(6,10)
         CLI   0(2),0
         BNE   NEXT
         AH    0,=H'1'
         B     STEP
STRIKE   MVI   0(2),1
STEP     BXLE  2,6,STRIKE
NEXT     LA    6,1(,6)
         C     6,=A(LIMIT)
         BL    NUMBER
         BCT   11,ROUND
         SVC   14
LIMIT    EQU   100000
         LTORG
FLAGS    DS    0X
         END
